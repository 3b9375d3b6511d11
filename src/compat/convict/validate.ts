import type { Tree } from '../../tree/tree.js'
import { lookUp } from './read.js'
import { checkFor, listSettings, type Setting } from './schema.js'
import * as secrets from './secrets.js'
import { isSensitive, type State } from './state.js'
import type { ValidateOptions } from './types.js'

/** Throws one error with a line for each fault, in convict's words and order. */
export function validate(state: State, { allowed, output }: ValidateOptions): void {
  if (output && typeof output !== 'function') throw new Error('options.output is optional and must be a function.')
  const leaves = leavesOf(state)
  const settings = listSettings(state.schema.root)
  refuseDottedKeys(settings)
  const invalid: string[] = []
  const missing: string[] = []
  const opaque = new Set<string>()
  for (const setting of settings) {
    const { name, node } = setting
    const found = leaves.has(name) ? { value: leaves.get(name) } : objectAt(state, setting)
    if (!found) {
      missing.push(`configuration param '${name}' missing from config, did you override its parent?`)
      continue
    }
    leaves.delete(name)
    if (node.format === 'object' || typeof node.default === 'object') opaque.add(name)
    const fault = faultOf(state, setting, found.value)
    if (fault) invalid.push(fault)
  }

  const undeclared = [...leaves.keys()]
    .filter((name) => !liesIn(opaque, name))
    .map((name) => `configuration param '${name}' not declared in the schema`)
  if ((allowed || 'warn') === 'warn' && undeclared.length > 0) {
    const label = process.stdout.isTTY ? '\x1b[33;1mWarning:\x1b[0m' : 'Warning:'
    ;(output || console.log)(`${label} ${undeclared.join('\n')}`)
  }
  const faults = [...invalid, ...missing, ...(allowed === 'strict' ? undeclared : [])]
  if (faults.length > 0) throw new Error(faults.join('\n'))
}

/** Each value that has no keys to enter, by dotted path, the shallow ones first. */
function leavesOf(state: State): Map<string, unknown> {
  const leaves = new Map<string, unknown>()
  const queue: [name: string, value: unknown][] = []
  const enter = (object: Tree, prefix: string) => {
    for (const key of Object.keys(object)) queue.push([prefix + key, key.includes('.') ? BY_NAME : object[key]])
  }
  enter(state.values, '')
  for (const [name, held] of queue) {
    const value = held === BY_NAME ? lookUp(state, name) : held
    const isOpened =
      typeof value === 'object' && value !== null && !Array.isArray(value) && Object.keys(value).length > 0
    if (isOpened) enter(value as Tree, `${name}.`)
    else leaves.set(name, value)
  }
  return leaves
}

/** No name reaches a key of the schema that has a dot in it. */
function refuseDottedKeys(settings: readonly Setting[]): void {
  const [path] = settings
    .map((setting) => setting.path.slice(0, setting.path.findIndex((key) => key.includes('.')) + 1))
    .filter(({ length }) => length > 0)
    .sort((one, other) => one.length - other.length)
  if (path) throw new Error(`cannot find configuration param '${path.join('._cvtProperties.')}'`)
}

const BY_NAME = Symbol('a key with a dot, which convict takes for a path')

/** A setting may hold an object with keys only if its default is an object or `null`. */
function objectAt(state: State, { name, node }: Setting): { value: unknown } | undefined {
  if (typeof node.default !== 'object' || Array.isArray(node.default)) return undefined
  try {
    return { value: lookUp(state, name) }
  } catch {
    return undefined
  }
}

function faultOf(state: State, { name, node }: Setting, value: unknown): string | undefined {
  if (value === undefined && node.default === undefined) return undefined
  try {
    ;(node as Required<typeof node>)._format(value)
    return undefined
  } catch (error) {
    const { fullName, value: refused } = Object(error)
    const isHidden = isSensitive(state, name)
    const told = isHidden && !checkFor(node).isBuiltIn ? secrets.withoutSecrets(error, value) : error
    const given = refused && !isHidden ? `: value was ${JSON.stringify(refused)}` : ''
    return `${fullName ? `${fullName}: ` : ''}${(told as Error | undefined)?.message ?? told}${given}`
  }
}

function liesIn(names: ReadonlySet<string>, name: string): boolean {
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    if (names.has(name.slice(0, dot))) return true
  }
  return false
}
