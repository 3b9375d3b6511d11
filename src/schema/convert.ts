import { messageOf } from '../report/error.js'
import { isSame } from '../tree/diff.js'
import { freezeOrReuse, frozenCopy } from '../tree/freeze.js'
import type { Segment } from '../tree/path.js'
import { childOf, isTree, own, put, type Tree } from '../tree/tree.js'
import { isWithinBounds } from './bounds.js'
import * as describe from './describe.js'
import { ANY, type Field } from './field.js'
import { readScalar } from './scalars.js'
import type { Problem } from './schema.js'

interface Conversion {
  /** Converts what it can, leaves the rest as it is, and finds no problems. */
  lenient: boolean
  problems: Problem[]
  /** The key being converted. */
  path: Segment[]
  /** Makes the value of a `t.path` field absolute. */
  resolvePath(text: string, path: readonly Segment[]): string
}

/** An earlier conversion that found no problem. */
export interface Earlier {
  raw: unknown
  value: unknown
}

/**
 * Turns merged data into its field's type, fills in defaults, checks it and freezes it. Subtrees that are the very
 * ones of `earlier` are not entered, which is what makes a small change to a large configuration cheap.
 */
export function convert(field: Field, raw: unknown, run: Conversion, earlier?: Earlier): unknown {
  // The same path may come from another file now.
  if (earlier?.value !== undefined && raw === earlier.raw && field.kind !== 'path') return earlier.value
  const { options } = field
  const given = raw === undefined ? options.default : raw
  if (given === null) {
    if (options.nullable || run.lenient) return null
    if (options.optional) return undefined
    return field.kind === 'any' ? null : refuse(field, given, run)
  }
  if (given === undefined && (field.kind !== 'group' || options.optional)) {
    if (!options.optional && !run.lenient) run.problems.push({ code: 'required', path: [...run.path] })
    return undefined
  }
  const problemsBefore = run.problems.length
  const before = earlier && earlier.raw === undefined ? { raw: options.default, value: earlier.value } : earlier
  const value = read(field, given, run, before)
  if (run.problems.length > problemsBefore) return value
  if (value === undefined) return field.kind === 'custom' ? undefined : refuse(field, given, run)
  if (run.lenient) return value
  if (!isWithinBounds(field, value)) return refuse(field, given, run)
  if (options.check) runCheck(field, value, run)
  return value
}

function read(field: Field, given: unknown, run: Conversion, earlier?: Earlier): unknown {
  switch (field.kind) {
    case 'group':
    case 'map':
      if (given === undefined) return readTree(field, {}, run, earlier)
      return isTree(given) ? readTree(field, given, run, earlier) : undefined
    case 'list':
      return Array.isArray(given) ? readList(field, given, run, earlier) : undefined
    case 'custom':
      return readCustom(field, given, run, earlier)
    case 'path': {
      const text = readScalar(field, given) as string | undefined
      return text ? run.resolvePath(text, run.path) : text
    }
    case 'any':
      return frozenCopy(given, earlier?.value, earlier?.raw)
    default: {
      const value = readScalar(field, given)
      return typeof value === 'object' ? frozenCopy(value, earlier?.value) : value
    }
  }
}

function readTree({ fields, item }: Field, given: Tree, run: Conversion, earlier?: Earlier): unknown {
  const givenKeys = Object.keys(given)
  const declared = fields ? Object.keys(fields) : []
  // Where a source has every key in the schema's order, a copy is quicker to make and to read than a new object.
  const isInOrder = declared.every((key, index) => key === givenKeys[index])
  const tree: Tree = isInOrder ? { ...given } : {}
  // Undeclared keys that got this far are allowed.
  const keys = isInOrder ? givenKeys : [...declared, ...givenKeys.filter((key) => !Object.hasOwn(fields ?? {}, key))]
  const raws = isInOrder ? Object.values(given) : keys.map((key) => own(given, key))
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index] as string
    const raw = raws[index]
    const field = (index < declared.length ? fields?.[key] : item) ?? ANY
    const value = isFinal(field, raw) ? raw : convertChild(field, key, raw, run, earlier)
    if (value === undefined) delete tree[key]
    else if (!isInOrder || value !== raw) put<unknown>(tree, key, value)
  }
  return freezeOrReuse(tree, earlier?.value)
}

/** Most values have their field's type already, and no rule to meet. */
function isFinal({ kind, options }: Field, raw: unknown): boolean {
  const isOfKind = kind === 'int' ? Number.isSafeInteger(raw) : kind === typeof raw && !Number.isNaN(raw)
  return isOfKind && !options.check && !options.pattern && options.min === undefined && options.max === undefined
}

function readList({ item = ANY }: Field, given: unknown[], run: Conversion, earlier?: Earlier): unknown {
  const list = given.map((raw, index) => convertChild(item, index, raw, run, earlier))
  return freezeOrReuse(list, earlier?.value)
}

function convertChild(field: Field, key: Segment, raw: unknown, run: Conversion, earlier?: Earlier): unknown {
  run.path.push(key)
  const before = earlier && { raw: childOf(earlier.raw, key), value: childOf(earlier.value, key) }
  const value = convert(field, raw, run, before)
  run.path.pop()
  return value
}

function readCustom(field: Field, given: unknown, run: Conversion, earlier?: Earlier): unknown {
  if (earlier?.value !== undefined && isSame(given, earlier.raw)) return earlier.value
  try {
    return frozenCopy(field.parse?.(frozenCopy(given) as never), earlier?.value)
  } catch (error) {
    return refuse(field, given, run, messageOf(error))
  }
}

function runCheck(field: Field, value: unknown, run: Conversion): void {
  let verdict: unknown
  try {
    verdict = field.options.check?.(value)
  } catch (error) {
    verdict = messageOf(error)
  }
  if (verdict instanceof Promise) {
    verdict.catch(() => {})
    run.problems.push({ code: 'schema', path: [...run.path], message: 'has a check that returns a promise' })
  } else if (verdict === false) refuse(field, value, run, 'does not pass its check')
  else if (typeof verdict === 'string' && verdict !== '') refuse(field, value, run, verdict)
}

function refuse(field: Field, given: unknown, run: Conversion, reason?: string): unknown {
  if (run.lenient) return frozenCopy(given)
  const message = field.options.message ?? reason
  run.problems.push({
    code: 'invalid',
    path: [...run.path],
    ...(message ? { message } : describe.expectationOf(field, given)),
  })
  return undefined
}
