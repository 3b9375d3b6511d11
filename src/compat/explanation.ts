import { formatOfName, readDocument } from '../formats/index.js'
import { maskLeaves } from '../inspect/mask.js'
import type { Explanation } from '../inspect/types.js'
import type { Origin } from '../report/issue.js'
import { DEFAULT_LIMITS } from '../report/limits.js'
import { isSecretName } from '../report/mask.js'
import { displayPath } from '../sources/files/paths.js'
import type { Segment } from '../tree/path.js'
import { isTree } from '../tree/tree.js'

export type { Explanation }

/** What `explain` needs to know of an nconf provider or a convict configuration. */
interface Subject {
  separator: string
  /** Each value given for a path, highest first. */
  givenAt(path: readonly string[]): { value: unknown; origin: Origin }[]
  /** Whether a value is declared or stored as a secret. Its name can also make it one. */
  isSecret(path: readonly string[]): boolean
}

/** The same answer as the native `explain` gives, with paths in the subject's own spelling. */
export function explain(subject: Subject, path: readonly string[], value: unknown): Explanation {
  const explanation = explainValue(subject, path, value)
  if (!isGroup(value)) return explanation
  const children = Object.entries(value).flatMap(([key, child]) => {
    const inner = explain(subject, [...path, key], child)
    return inner.children ?? inner
  })
  return { ...explanation, origin: explanation.origin ?? children[0]?.origin, shadowed: [], children }
}

/** Finds lines and columns in a text that another parser has read. Where Varve cannot read it, gives the file alone. */
export function locator(text: string, origin: Origin, format?: string): (path: readonly Segment[]) => Origin {
  try {
    const options = { format: format ?? formatOfName(origin.file ?? ''), limits: DEFAULT_LIMITS, origin }
    const document = readDocument(text, options)
    return (path) => document.locate(path)
  } catch {
    return () => origin
  }
}

/** A file's path as origins give it: relative where it lies inside the folder. */
export function shownPath(file: string, cwd = process.cwd()): string {
  return displayPath(process.getBuiltinModule('node:path').resolve(file), cwd)
}

function explainValue(subject: Subject, path: readonly string[], value: unknown): Explanation {
  const isHidden = (at: readonly Segment[], leaf: unknown) =>
    subject.isSecret(at.map(String)) || (typeof leaf === 'string' && isSecretName(at))
  const secret = isHidden(path, Array.isArray(value) ? value[0] : value)
  const masked = (shown: unknown) => maskLeaves(shown, path, (at, leaf) => secret || isHidden(at, leaf))
  const given = subject.givenAt(path)
  const winner = value === undefined ? undefined : given.shift()
  return {
    path: path.join(subject.separator),
    value: masked(value),
    secret,
    origin: winner?.origin,
    shadowed: given.map((entry) => ({ value: masked(entry.value), origin: entry.origin })),
  }
}

function isGroup(value: unknown): value is Record<string, unknown> {
  return isTree(value) && Object.keys(value).length > 0
}
