import { failure } from '../report/error.js'
import { after, all, loadAll, type Soon } from './list.js'
import type { Layer, Source, SourceContext } from './source.js'

/** The source behind `firstOf`. It is made anew for each configuration, so it can remember what that one found. */
export function firstGroup(groups: readonly Source[][], name: string | undefined): Source {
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
    fleet: groups[0]?.find((source) => source.fleet)?.fleet,
  }
}
