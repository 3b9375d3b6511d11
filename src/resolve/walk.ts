import { keysOf, lengthOf } from '../merge/merge.js'
import { descend, EMPTY, isList, type Stack, scalarAt, winnerOf } from '../merge/stack.js'
import { isWithinBounds } from '../schema/bounds.js'
import { ANY, type Field } from '../schema/field.js'
import { KINDS } from '../schema/kinds.js'
import { freezeOrReuse } from '../tree/freeze-node.js'
import type { Segment } from '../tree/path.js'
import { childOf, isTree, put, type Tree } from '../tree/tree.js'
import * as changes from './changes.js'
import type { Earlier, Walk } from './walk-state.js'
import * as unusual from './walk-unusual.js'

/**
 * Makes the value of one key from its stack: takes the winner, converts and checks it, and freezes each group on the
 * way out. A part whose stack is the same as in `earlier` is not entered, so a small change costs little.
 */
export function walk(stack: Stack, run: Walk, earlier?: Earlier): unknown {
  if (earlier && changes.isUnchanged(stack, earlier, run)) return earlier.value
  const field = stack.field ?? ANY
  const { options } = field
  const lenient = run.lenient || field.part !== undefined
  const given = winnerOf(stack)
  if (given === null) {
    if (options.nullable || lenient) return null
    if (options.optional) return undefined
    return field.kind === 'any' ? null : unusual.refuse(stack, run)
  }
  if (given === undefined && (field.kind !== 'group' || options.optional)) {
    if (stack.field && !options.optional && !lenient) run.problems.push({ code: 'required', path: [...run.path] })
    return undefined
  }
  const inside = lenient === run.lenient ? run : { ...run, lenient }
  const problemsBefore = run.problems.length
  const value = convert(field, given, stack, inside, earlier)
  if (run.problems.length > problemsBefore) return value
  if (value === undefined) return field.kind === 'custom' ? undefined : unusual.refuse(stack, inside)
  if (lenient) return value
  if (!isWithinBounds(field, value)) return unusual.refuse(stack, run)
  if (options.check) unusual.runCheck(stack, value, run)
  return value
}

/** `undefined` if the winner is not of the field's kind. */
function convert(field: Field, given: unknown, stack: Stack, run: Walk, earlier?: Earlier): unknown {
  const { kind } = field
  const { type, read } = KINDS[kind]
  if (kind === 'custom') return unusual.parseCustom(stack, run, earlier)
  if (given === undefined || isTree(given))
    return type === 'tree' || kind === 'any' ? walkTree(field, stack, run, earlier) : undefined
  if (isList(given)) return type === 'list' || kind === 'any' ? walkList(stack, run, earlier) : undefined
  const value = type === 'tree' || type === 'list' ? undefined : read(given, field)
  if (kind === 'path' && value) return run.resolvePath(value as string, run.path, stack)
  return earlier && typeof value === 'object' ? changes.reuseInstance(value, earlier) : value
}

function walkTree({ fields, item, unknown }: Field, stack: Stack, run: Walk, earlier?: Earlier): unknown {
  const walkKey = (key: string) => {
    const child = descend(stack, key)
    // An entry that has been unset is gone, whatever default its field has.
    return child.isGiven || (fields && Object.hasOwn(fields, key)) ? walkChild(child, key, run, earlier) : undefined
  }
  const updated = earlier && changes.updateTree(stack, earlier, run, walkKey)
  if (updated) return updated
  const tree: Tree = {}
  for (const key of Object.keys(fields ?? EMPTY)) {
    const scalar = scalarAt(stack, key)
    const value = isFinal(fields?.[key] as Field, scalar) ? scalar : walkKey(key)
    if (value !== undefined) put<unknown>(tree, key, value)
  }
  // Normalizing has taken out the undeclared keys that are not allowed, but a default may have some.
  if (!fields || item || unknown === 'allow' || run.allowsUnknown || (stack.fallback ?? EMPTY) !== EMPTY) {
    for (const key of keysOf(stack)) {
      if (fields && Object.hasOwn(fields, key)) continue
      const scalar = scalarAt(stack, key)
      const value = scalar !== undefined && (!item || isFinal(item, scalar)) ? scalar : walkKey(key)
      if (value !== undefined) put<unknown>(tree, key, value)
    }
  }
  return freezeOrReuse(tree, earlier?.value, run.decorate, run.path)
}

function walkList(stack: Stack, run: Walk, earlier?: Earlier): unknown {
  const list = []
  for (let index = 0, length = lengthOf(stack); index < length; index++)
    list.push(walkChild(descend(stack, index), index, run, earlier))
  return freezeOrReuse(list, earlier?.value, run.decorate, run.path)
}

function walkChild(stack: Stack, key: Segment, run: Walk, earlier?: Earlier): unknown {
  const before = earlier && childOf(earlier.value, key)
  run.path.push(key)
  const value = walk(
    stack,
    run,
    earlier && before !== undefined ? { stack: descend(earlier.stack, key), value: before } : undefined,
  )
  run.path.pop()
  return value
}

/** Most values have their field's type already, and no rule to meet. */
function isFinal({ kind, options }: Field, scalar: unknown): boolean {
  const isOfKind = kind === 'int' ? Number.isSafeInteger(scalar) : kind === typeof scalar && !Number.isNaN(scalar)
  return isOfKind && !options.check && !options.pattern && options.min === undefined && options.max === undefined
}
