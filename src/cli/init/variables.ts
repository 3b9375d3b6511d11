import { readScalar } from '../../schema/kinds.js'
import { fold } from '../../schema/spelling.js'
import { Comments } from './comments.js'
import { guessScalar, guessValue, isIllustration, isPlaceholder } from './guess.js'
import type { Input } from './inputs.js'
import type { Key } from './key.js'

/** The variables that cannot be settings, each with the reason. */
export const NO_SETTINGS: Record<string, string> = {
  NODE_ENV: 'it chooses the profile, and so which files are read; set it in the environment',
  VARVE_KEY: 'it opens encrypted values; set it in the environment',
  VARVE_KEY_FILE: 'it opens encrypted values; set it in the environment',
}

/** Adds the variables of .env files: each to the key that it is mapped to or spells, or else as a key of its own. */
export function noteVariables(root: Key, inputs: readonly Input[], prefix: string, mapped: Map<string, Key[]>): void {
  const spellings = spellingsIn(root)
  const keysFor = (name: string): Key[] => {
    if (Object.hasOwn(NO_SETTINGS, name)) return []
    const isPrefixed = name.startsWith(prefix)
    const [spelt, another] = spellings.get(fold(isPrefixed ? name.slice(prefix.length) : name)) ?? []
    if (mapped.has(name)) return mapped.get(name) as Key[]
    const key = spelt && !another ? spelt : root.member(name)
    if (key !== spelt) key.isVariable = true
    if (key !== spelt || !isPrefixed) key.variables.add(name)
    return [key]
  }
  for (const input of inputs) {
    const comments = new Comments(input)
    for (const [name, text] of Object.entries(input.layer.values) as [string, string][]) {
      for (const key of keysFor(name)) {
        key.describe(comments.at([name]), input.role === 'example')
        if (input.isOpaque(text)) key.isOpaque = true
        if (key.isVariable) noteValue(key, name, text, input)
        else if (input.role !== 'example' && !input.isOpaque(text)) widen(key, name, text)
      }
    }
    // An example shows the optional variables by commenting them out.
    for (const [name, doc] of input.role === 'example' ? comments.switchedOff() : [])
      for (const key of keysFor(name)) key.describe(doc, true)
  }
}

function noteValue(key: Key, name: string, text: string, { role, isOpaque }: Input): void {
  if (text === '') return
  key.isAlwaysSet ||= role === 'base'
  if (isOpaque(text)) return
  if (role === 'example' && isPlaceholder(text)) {
    key.isAlwaysSet = true
    return
  }
  const value = text.includes('${') ? '' : guessValue(text, name)
  key.samples.push(value)
  // A real .env file belongs to one machine, so nothing is copied from it.
  if (role === 'example' && value !== '' && !isIllustration(value)) key.fallback ??= value
}

/** A variable may give a key what its files do not, as `0.5` over `1`. */
function widen(key: Key, name: string, text: string): void {
  if (text === '' || text.includes('${') || key.samples.length === 0) return
  const refuses = (holds: (sample: unknown) => boolean, kind: 'int' | 'number' | 'boolean') =>
    key.samples.every(holds) && readScalar({ kind }, text) === undefined
  const isRefused =
    refuses(Number.isInteger, 'int') ||
    refuses(Number.isFinite, 'number') ||
    refuses((sample) => typeof sample === 'boolean', 'boolean')
  if (isRefused) key.samples.push(guessScalar(text, name))
}

/** The keys by the name of the variable that would spell each, folded. */
function spellingsIn(key: Key, found = new Map<string, Key[]>()): Map<string, Key[]> {
  for (const member of key.members.values()) {
    const name = fold(member.path.join(''))
    if (member.members.size === 0) found.set(name, [...(found.get(name) ?? []), member])
    if (!member.isOpen) spellingsIn(member, found)
  }
  return found
}
