import { commandLineOf, type Resolution } from '../layers/resolution.js'
import { merge } from '../merge/merge.js'
import { maskUrls, scrubber } from '../report/mask.js'
import { forEachField } from '../schema/field.js'
import type { Segment } from '../tree/path.js'
import { forEachLeaf } from '../tree/tree.js'
import { isMasked, isMaskedKey } from './secrecy.js'

const scrubbers = new WeakMap<Resolution, { scrub(text: string): string; others: WeakRef<Resolution>[] }>()

/** A text that others wrote, with the secrets of these resolutions taken out. */
export function redact(text: string, ...resolutions: (Resolution | undefined)[]): string {
  const known = resolutions.filter((resolution) => resolution !== undefined)
  const [first] = known
  if (!first || known.some(({ values }) => !values)) return scrubber(known.flatMap(secretsIn))(text)
  // A logger may call this for every line, and a snapshot never changes.
  const last = scrubbers.get(first)
  const isSame =
    last?.others.length === known.length - 1 && last.others.every((each, at) => each.deref() === known[at + 1])
  if (isSame) return last.scrub(text)
  const scrub = scrubber(known.flatMap(secretsIn))
  scrubbers.set(first, { scrub, others: known.slice(1).map((each) => new WeakRef(each)) })
  return scrub(text)
}

/** The text of every secret in a resolution. */
export function secretsIn(resolution: Resolution): string[] {
  const { stack, setup, derived, values } = resolution
  const secrets = new Set<string>()
  const collect = (value: unknown, path: Segment[]) => {
    if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint') return
    if (value !== '' && isMasked(resolution, path, value)) secrets.add(String(value))
    if (typeof value === 'string') maskUrls(value, (password) => String(secrets.add(password).size))
  }
  for (const tree of [merge(stack), derived, values]) forEachLeaf(tree, collect)
  forEachField(setup.schema?.root, ({ options }, path) => forEachLeaf(options.default, collect, path))
  forEachLeaf(commandLineOf(resolution).flags, (value, path) => {
    if (typeof value === 'string' && value !== '' && isMaskedKey(setup, path, value)) secrets.add(value)
  })
  return [...secrets]
}
