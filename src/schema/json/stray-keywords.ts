import type { Issue } from '../../report/issue.js'
import { nearest } from '../../report/suggest.js'
import { formatPath } from '../../tree/path.js'
import { type Field, forEachField } from '../field.js'
import { ANNOTATIONS } from './options.js'

/** The keyword of ours that another is a slip for. Other tools have many `x-` keywords, so it must be very close. */
export function keywordMeant(keyword: string): string | undefined {
  const name = keyword.replace(/^x-/, '').toLowerCase()
  const ours = Object.keys(ANNOTATIONS).filter((one) => one.startsWith('x-') && one[2] === name[0])
  const names = ours.map((one) => one.slice(2))
  // Nearly every short word is near `env` or `flag`, so for those only a plural or a swap counts.
  const isSlip = (one: string) => `${one}s` === name || [...one].sort().join() === [...name].sort().join()
  const near = names.find(isSlip) ?? (name.length > 4 ? nearest(name, names) : undefined)
  return near && `x-${near}` !== keyword ? `x-${near}` : undefined
}

/** A warning for each of these keywords that was plainly meant as one of ours. */
export function warnOfKeywords(root: Field, strays: ReadonlyMap<object, readonly string[]>): Issue[] {
  const warnings: Issue[] = []
  const visit = ({ options, item }: Field, path: readonly string[]) => {
    for (const keyword of [options, item?.options ?? {}].flatMap((each) => strays.get(each) ?? [])) {
      const meant = keywordMeant(keyword)
      const message = `has the keyword ${keyword}, which means nothing`
      if (meant) warnings.push({ code: 'schema', path: formatPath(path), message, hint: `Did you mean ${meant}?` })
    }
  }
  visit(root, [])
  forEachField(root, visit)
  return warnings
}
