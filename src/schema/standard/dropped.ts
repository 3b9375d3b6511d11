import { isEqual } from '../../tree/diff.js'
import type { Segment } from '../../tree/path.js'
import { childOf, isTree, own, type Tree, valueAt } from '../../tree/tree.js'
import { fieldAt } from '../field.js'
import { type Branch, defaultOf } from '../json/branch.js'
import { branchesAt, takes } from '../json/choose.js'
import type { Problem } from '../schema.js'
import { FALLS_BACK, TAKES_TEXT } from './libraries.js'
import type { Attempt } from './problems.js'

/** What a library passed over in silence at these places, in an input that it took. */
export function findDropped(places: (readonly Segment[])[], output: unknown, attempt: Attempt): Problem[] {
  const { input, root, top } = attempt
  return places.flatMap((path): Problem[] => {
    const [given, taken, branches] = [valueAt(input, path), valueAt(output, path), branchesAt(path, input, top)]
    if (isReplaced(given, taken, branches))
      return [{ code: 'invalid', path, message: "is not valid, so the schema's fallback is used" }]
    // The libraries take the first branch that passes, however little of the object it declares.
    const branch = isTree(given) && branches.find((one) => seemsToPass(given, one))
    if (!branch) return []
    const { fields = {}, tags = [], options } = fieldAt(root, path) ?? root
    const [tag] = tags.filter((key) => own(given, key) !== undefined)
    const isDropped = (key: string) =>
      Object.hasOwn(fields, key) &&
      childOf(taken, key) === undefined &&
      !branch.members.has(key) &&
      !branch.get('additionalProperties') &&
      !isEqual(given[key], childOf(options.default, key))
    const where = tag === undefined ? 'beside the other keys' : `while ${tag} is ${JSON.stringify(given[tag])}`
    return Object.keys(given)
      .filter(isDropped)
      .map((key) => ({
        code: 'unknown',
        path: [...path, key],
        message: `is not used ${where}: it belongs to another branch of the union`,
        ...(tag !== undefined && { decidedBy: [...path, tag] }),
      }))
  })
}

function isReplaced(given: unknown, taken: unknown, branches: readonly Branch[]): boolean {
  if (given === undefined || isEqual(given, taken) || !branches.some((branch) => branch.get(FALLS_BACK))) return false
  const fallback = defaultOf(branches)
  if (fallback !== undefined && isEqual(taken, fallback)) return true
  return !branches.some((branch) => branch.get(TAKES_TEXT) || takes(branch, given))
}

function seemsToPass(tree: Tree, branch: Branch): boolean {
  const fits = ([key, inner]: [string, Branch[]]) =>
    own(tree, key) === undefined ? !branch.required.has(key) : inner.some((one) => takes(one, tree[key]))
  return branch.allows('object') && [...branch.members].every(fits)
}
