import { fieldAt, leafFields } from '../schema/field.js'
import type { Segment } from '../tree/path.js'
import { after, layersIn } from './list.js'
import type { Layer, Source, SourceContext } from './source.js'

/** A source with its values under a key, and another name. */
export function mountSource(source: Source, at: readonly Segment[], name: string): Source {
  const move = (layer: Layer): Layer => ({
    ...layer,
    at: [...at, ...(layer.at ?? [])],
    standIn: layer.standIn && ((error) => layer.standIn?.(error)?.map(move)),
  })
  const { watch, write, blank, preferred, fleet, remote, identity = source.name } = source
  return {
    name,
    preferred,
    identity,
    fleet: fleet && { ...fleet, open: (context) => fleet.open(below(context, at)) },
    remote,
    isDotenv: source.isDotenv && at.length === 0,
    reads: at.length === 0 ? source.reads : undefined,
    load: (context) => after(source.load(below(context, at)), (loaded) => layersIn(loaded).map(move)),
    blank: (context) => move(blank?.call(source, below(context, at)) ?? { values: {} }),
    watch: watch && ((changed, context) => watch.call(source, changed, below(context, at))),
    write: write && ((edits, context) => write.call(source, edits, below(context, at))),
  }
}

/** The context as a mounted source sees it: with the part of the schema that it fills. */
export function below<Context extends SourceContext>(context: Context, at: readonly Segment[]): Context {
  const schema = fieldAt(context.schema, at)
  const isSecret: SourceContext['isSecret'] = (path, value) => context.isSecret([...at, ...path], value)
  return Object.create(context, {
    schema: { value: schema },
    fields: { get: () => leafFields(schema) },
    isSecret: { value: isSecret },
  })
}
