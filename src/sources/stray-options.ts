import { describeStrayOption } from '../report/stray-option.js'
import { mountSource } from './mounted.js'
import type { Source } from './source.js'

/** The parts, of which the first warns of a misspelt option as it loads. Released programs may have one, so it is no error. */
export function warnOnLoad(owner: string, option: string, [first, ...rest]: Source[]): Source[] {
  if (!first) return []
  const plain = mountSource(first, [], first.name)
  const load: Source['load'] = (context) => {
    context.warn(describeStrayOption(owner, option, ['name']))
    return plain.load(context)
  }
  return [{ ...plain, load }, ...rest]
}
