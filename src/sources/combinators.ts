import { failure } from '../report/error.js'
import { fieldAt, leafFields, namesIn } from '../schema/field.js'
import { canonicalPath } from '../schema/spelling.js'
import { type Path, type Segment, toSegments } from '../tree/path.js'
import { isTree } from '../tree/tree.js'
import { after, all, composite, flatten, layersIn, loadAll, type Soon } from './list.js'
import type { Layer, Source, SourceContext, SourceList } from './source.js'

interface Named {
  /** The name under which `save` and `status` know it, where it holds one source. */
  name?: string
}

/** A source that counts only under these profiles, in any letter case. */
export function when(profiles: string | readonly string[], source: SourceList, { name }: Named = {}): Source {
  if (!isNames(profiles)) throw misuse('when needs a profile first', "when('production', source)")
  const wanted = namesIn(profiles).map((profile) => profile.toLowerCase())
  return composite(name ?? 'when', (context) => {
    const matching = context.profiles.filter((profile) => wanted.includes(profile.toLowerCase()))
    for (const profile of matching) context.selected(profile)
    const parts = matching.length > 0 ? flatten(source, context) : []
    // Mounting at the root changes nothing but the name.
    return name && parts.length === 1 ? mounted(parts[0] as Source, [], name) : parts
  })
}

/** A source whose values go under a key. */
export function mount(path: Path, source: SourceList, options: Named = {}): Source {
  if (!isNames(path)) throw misuse('mount needs a key first', "mount('db', source)")
  return composite(options.name ?? 'mount', (context) => {
    const at = canonicalPath(context.schema, toSegments(path))
    const parts = flatten(source, below(context, at))
    return parts.map((part) => mounted(part, at, (parts.length === 1 && options.name) || part.name))
  })
}

function mounted(source: Source, at: readonly Segment[], name: string): Source {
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
    fleet,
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
function below<Context extends SourceContext>(context: Context, at: readonly Segment[]): Context {
  const schema = fieldAt(context.schema, at)
  const isSecret: SourceContext['isSecret'] = (path, value) => context.isSecret([...at, ...path], value)
  return Object.create(context, {
    schema: { value: schema },
    fields: { get: () => leafFields(schema) },
    isSecret: { value: isSecret },
  })
}

/**
 * The first of these sources that is there; a file that is missing is skipped, `optional` or not. Later ones are not
 * read. `save` writes to the one that was found, else to the first. A last argument `{ name }` names the whole.
 */
export function firstOf(...list: [...SourceList[], SourceList | { name: string }]): Source {
  const last = list.at(-1)
  const name = isTree(last) && Object.keys(last).join() === 'name' ? String(last.name) : undefined
  const choices = (name === undefined ? list : list.slice(0, -1)) as SourceList[]
  return composite(name ?? 'firstOf', (context) => {
    const groups = choices.map((choice) => flatten(choice, context))
    return firstGroup(groups, name)
  })
}

// Made anew for each configuration, so it can remember what that one found.
function firstGroup(groups: readonly Source[][], name: string | undefined): Source {
  const sources = groups.flat()
  const firstWritable = sources.find((source) => source.write)
  let found: Source[] = []
  // A choice is watched only once it has been needed, so that a spare server is not polled for nothing.
  const tried = new Set<Source>()
  let follow: ((source: Source) => void) | undefined
  const loadFrom = (index: number, context: SourceContext): Soon<Layer[]> => {
    const group = groups[index] ?? []
    for (const source of group.filter((each) => !tried.has(each))) {
      tried.add(source)
      follow?.(source)
    }
    const optional = Object.create(context, { optional: { value: true } })
    return after(all(group.map((source) => loadAll([source], optional))), (layers) => {
      const there = group.filter((_source, at) => layers[at]?.length)
      if (there.length === 0 && index < groups.length) return loadFrom(index + 1, context)
      found = there
      return layers.flat()
    })
  }
  const write: Source['write'] = async (edits, context) => {
    const [target = firstWritable, rival] = found
    if (target?.write && !rival) return target.write(edits, context)
    // Writing to another choice would either hide all that this one holds, or never be read.
    const message = `firstOf found ${found.map((source) => source.name).join(' and ')}, which it cannot save to`
    throw failure({ code: 'source', message, hint: 'save to a source of its own, listed after firstOf' })
  }
  return {
    name: name ?? sources.map((source) => source.name).join(' or '),
    load: (context) => loadFrom(0, context),
    blank: (context) => firstWritable?.blank?.(context) ?? { values: {} },
    watch(changed, context) {
      follow = (source) => source.watch?.(changed, context)
      tried.forEach(follow)
    },
    write: firstWritable && write,
  }
}

function isNames(given: unknown): boolean {
  return [given].flat().every((name) => typeof name === 'string' || typeof name === 'number')
}

function misuse(message: string, example: string): Error {
  return failure({ code: 'source', message, hint: `write it as in ${example}` })
}
