import type { Setup } from '../definition/setup.js'
import type { Resolution, Snapshot } from '../layers/resolution.js'
import { escapeTemplate } from '../layers/template.js'
import { fieldAt } from '../schema/field.js'
import { isDate, isRegExp } from '../schema/readers.js'
import { helpText } from '../sources/flags/help.js'
import { variableFor } from '../sources/names/spell.js'
import type { Segment } from '../tree/path.js'
import { isTree, mapLeaves, put, type Tree } from '../tree/tree.js'
import { at } from './at.js'
import { isMaskedKey } from './secrecy.js'
import type { StringifyOptions } from './types.js'

/** The masked value at a path, as `JSON.stringify` can take it. */
export function toJson(snapshot: Snapshot, path: readonly Segment[]): unknown {
  return mapLeaves(at(snapshot, path).shown, (value) => (typeof value === 'bigint' ? String(value) : asData(value)))
}

export function stringify(
  snapshot: Snapshot,
  path: readonly Segment[],
  format: string,
  options: StringifyOptions,
): string {
  const setting = at(snapshot, path)
  return stringifyValues(
    snapshot.setup,
    path,
    options.reveal ? setting.value : setting.mask(setting.value, options.mask),
    format,
  )
}

/** Values as they are, in a format. `path` is the key that they stand at. */
export function stringifyValues(setup: Setup, path: readonly Segment[], values: unknown, format: string): string {
  const { host, parsers } = setup
  const value = mapLeaves(values, asData)
  if (format !== 'env') return host.stringify(isTree(value) ? value : { [path.at(-1) ?? '']: value }, format, parsers)
  const variables = toVariables({ setup }, path, value)
  return host.stringify(mapLeaves(variables, (text) => escapeTemplate(text as string)) as Tree, format, parsers)
}

/** Values as the variables that would set them. Lists and maps are JSON, and `null` is left out. */
export function toVariables(
  { setup }: Pick<Resolution, 'setup'>,
  path: readonly Segment[],
  values: unknown,
): Record<string, string> {
  const root = setup.schema?.root
  const variables: Record<string, string> = {}
  const visit = (value: unknown, key: readonly Segment[]): void => {
    const kind = fieldAt(root, key)?.kind
    if (isTree(value) && (kind === undefined || kind === 'group' || key.length === 0)) {
      for (const [name, child] of Object.entries(value)) visit(child, [...key, name])
      return
    }
    // A .env variable with no schema is a key under its own name, in whatever case.
    const isOwnName = !root && !setup.prefixes.variables && key.length === 1 && /^[A-Z_]/.test(String(key[0]))
    const name = isOwnName ? String(key[0]) : variableFor(key, root, setup.prefixes.variables)
    if (name && value !== null && value !== undefined) put(variables, name, asText(value))
  }
  visit(values, path)
  return variables
}

/** A value as the text that a variable would hold. */
export function asText(value: unknown): string {
  if (isDate(value)) return value.toJSON()
  if (!isTree(value) && !Array.isArray(value)) return String(asData(value))
  return JSON.stringify(mapLeaves(value, (leaf) => (typeof leaf === 'bigint' ? String(leaf) : asData(leaf))))
}

/** A leaf as something that a file can hold. */
export function asData(value: unknown): unknown {
  if (typeof value === 'function') return '[Function]'
  return isRegExp(value) || value instanceof URL ? String(value) : value
}

/** The help of the flags, or where none are read, what it would be. */
export function formatHelp({ layers, setup }: Snapshot): string {
  const ofFlags = layers.findLast(({ binding }) => binding?.help)?.binding?.help?.()
  return (
    ofFlags ??
    helpText({
      name: setup.name,
      prefixes: setup.prefixes,
      schema: setup.schema?.root,
      isSecret: (path, value) => isMaskedKey(setup, path, value),
    })
  )
}
