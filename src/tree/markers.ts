import { isTree } from './tree.js'

/** The marker that a value is, as people write them in files. */
export function markerOf(value: unknown): '$replace' | '$append' | '$unset' | undefined {
  if (!isTree(value)) return undefined
  if (Object.hasOwn(value, '$replace')) return '$replace'
  if (Object.hasOwn(value, '$append')) return '$append'
  return Object.hasOwn(value, '$unset') ? '$unset' : undefined
}

/** Whether text is the JSON of a marker, which is how a source that has only text holds one. */
export function spellsMarker(text: string): boolean {
  return text.startsWith('{"$') && /^\{"\$(unset":true\}$|(append|replace)":.*\}$)/.test(text)
}
