import { ConfigError } from '../report/error.js'
import type { Runtime } from '../runtime/runtime.js'
import type { SourceState } from '../runtime/source-state.js'
import { namesOf } from '../save/target.js'
import type { Fleet, FleetSession } from '../sources/fleet.js'
import type { Segment } from '../tree/path.js'

const EXAMPLES = { history: 'history: 50', report: 'report: true' }

/** The source that has an option: the one named, else the only one. */
export function chooseSource(
  runtime: Runtime,
  option: 'history' | 'report',
  name: string | undefined,
  namedBy: 'source' | 'to' = 'source',
): SourceState {
  const able = runtime.sources.filter(({ source }) => source.fleet?.[option])
  const isNamed = (state: SourceState) => name === undefined || namesOf(state).includes(name)
  const [chosen, another] = able.filter(isNamed)
  if (chosen && !another) return chosen
  const missing = runtime.sources.some(isNamed)
    ? `the source ${name} lacks the option ${option}`
    : `no source is named ${name}`
  const message = another
    ? `several sources have the option ${option}`
    : name === undefined
      ? `no source has the option ${option}`
      : missing
  const hint =
    able.length > 0
      ? `name one with the option ${namedBy} (--${namedBy}): ${able.map((state) => namesOf(state)[0]).join(', ')}`
      : `give fromEtcd or fromRedis ${EXAMPLES[option]}`
  throw new ConfigError([{ code: 'source', path: '', message, hint }], runtime.setup)
}

export function openFleet({ source, context }: SourceState): FleetSession {
  return (source.fleet as Fleet).open(context)
}

/** The key that a source's values go under, even while it cannot be read. */
export function mountOf({ source, context }: SourceState): readonly Segment[] {
  return source.blank?.(context).at ?? []
}
