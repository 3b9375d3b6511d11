import { type Branch, defaultOf, isObject } from './branch.js'

// With one of these, whether a key is there has a meaning of its own.
const COUNTING = 'minProperties maxProperties anyOf oneOf not if dependencies dependentRequired dependentSchemas'.split(
  ' ',
)

/**
 * Whether an absent object starts out empty, so that the defaults inside it apply and its missing keys are named one
 * by one. An object that may be left out does so only if its defaults alone make it valid.
 */
export function startsEmpty(parent: Branch, key: string, outer: readonly unknown[] = []): boolean {
  const branches = parent.at(key)
  const [first] = branches
  const identity = first?.get('properties')
  if (!first || !isObject(branches) || outer.includes(identity) || isWatched(parent, key)) return false
  if (parent.required.has(key) && branches.some(({ required }) => required.size > 0)) return true
  if (branches.length > 1) return false

  const isFilled = (member: string) =>
    defaultOf(first.at(member)) !== undefined || startsEmpty(first, member, [...outer, identity])
  if (![...first.members.keys()].some(isFilled)) return false
  return parent.required.has(key) || isValidByDefault(first, [])
}

function isValidByDefault(branch: Branch, outer: readonly unknown[]): boolean {
  const identity = branch.get('properties')
  if (!identity || outer.includes(identity) || COUNTING.some((keyword) => branch.get(keyword) !== undefined))
    return false
  return [...branch.required].every((key) => {
    const [only, another] = branch.at(key)
    if (defaultOf(branch.at(key)) !== undefined) return true
    const hasDefault = (inner: Branch) => [...inner.members.values()].some((member) => defaultOf(member) !== undefined)
    return only !== undefined && !another && hasDefault(only) && isValidByDefault(only, [...outer, identity])
  })
}

/** Whether a rule of the parent, such as a `oneOf` of `required` lists, may turn on this key being there. */
function isWatched(parent: Branch, key: string): boolean {
  // The nodes that follow one with a union are its branch.
  const union = parent.nodes.findIndex(({ anyOf, oneOf }) => anyOf ?? oneOf)
  if (parent.nodes.some(({ required }, at) => required?.includes(key) && (union < 0 || at <= union))) return false
  const rules = parent.nodes.flatMap((node) => COUNTING.flatMap((keyword) => node[keyword] ?? []))
  return (
    rules.length > 0 &&
    (parent.get('maxProperties') !== undefined || JSON.stringify(rules).includes(JSON.stringify(key)))
  )
}
