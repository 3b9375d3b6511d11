import { builtin, nodeProcess } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import { pastLimit } from './problems.js'
import type { Input } from './syntax.js'

// Comments, blank lines and quoted text hold no further values. The first group starts one, and the second ends a key.
const TOKEN =
  /^[ \t]*(?:[#;]|\/\/).*\n|^[ \t]*\n|"[^"\n]*"|'[^'\n]*'|([,[{][ \t]*\n?|\n|- (?=- ))|(=|:(?=\s)|:(?<=":))/gm

// Bytes of heap, measured by loading ever larger files into a small one.
const VALUE_COST = 60
const KEY_COST = 330
const SMALLEST_HEAP = 2 ** 26

/**
 * Refuses a text whose values would not fit in the heap, since running out of it ends the process without a word about
 * the file. `parserCost` is the bytes that a parser needs for each value, where it builds a syntax tree.
 */
export function checkCapacity(input: Input, parserCost = 0): void {
  const { text, limits, origin } = input
  // Counting takes longer than parsing JSON, so it is left out where there is room for a value in every character.
  const most = text.length * Math.max(parserCost, KEY_COST)
  if (most < SMALLEST_HEAP) return
  const room = heapSize() - 2 * text.length
  if (most < room) return
  let [count, keys] = [0, 0]
  const fits = () => Math.max(count * parserCost, count * VALUE_COST + Math.min(keys, count) * KEY_COST) <= room
  for (const { 1: separator, 2: keyEnd } of text.matchAll(TOKEN)) {
    if (keyEnd) keys++
    else if (separator && ++count > limits.values && !fits()) throw pastLimit('values', input)
  }
  if (fits()) return
  throw failure({
    code: 'limit',
    message: `the source has about ${Number(count.toPrecision(2))} values, more than this process has the memory to read`,
    origin,
    hint: "make it smaller, or raise Node's --max-old-space-size",
  })
}

/** V8's limit includes the young generation, where nothing stays, and whose size differs between releases. */
function heapSize(): number {
  const { env, execArgv = [] } = nodeProcess
  const flags = [env?.NODE_OPTIONS, ...execArgv].join(' ')
  const megabytes = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]
  if (megabytes) return Number(megabytes) * 2 ** 20
  return (builtin('node:v8').getHeapStatistics?.().heap_size_limit ?? Infinity) * 0.8
}
