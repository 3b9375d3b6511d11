import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import { pastLimit } from './problems.js'
import type { Input } from './syntax.js'

// Comments, blank lines and quoted text hold no further values. What is left to match starts or separates one.
const TOKEN =
  /^[ \t]*(?:[#;]|\/\/).*\n|^[ \t]*\n|"[^"\n]*"|'[^'\n]*'|(,[ \t]*\n?|[[{][ \t]*\n?|\n|- (?=- )|\.(?=[A-Za-z_][\w-]*[ \t]*[.=\]]))/gm

/**
 * Refuses a text whose values would not fit in the heap, since running out of it ends the process without a word about
 * the file. `cost` is the bytes that one value takes at the peak of reading it.
 */
export function checkCapacity(input: Input, cost: number): void {
  const { text, limits, origin } = input
  // No heap is too small for this many.
  if (text.length * cost < 2 ** 26) return
  const most = (heapSize() - 2 * text.length) / cost
  let count = 0
  for (const [, separator] of text.matchAll(TOKEN)) {
    if (separator && ++count > Math.max(most, limits.values)) throw pastLimit('values', input)
  }
  if (count <= most) return
  throw failure({
    code: 'limit',
    message: `the source has about ${Number(count.toPrecision(2))} values, more than this process has the memory to read`,
    origin,
    hint: "make it smaller, or raise Node's --max-old-space-size",
  })
}

/** V8's limit includes the young generation, where nothing stays, and whose size differs between releases. */
function heapSize(): number {
  const { env, execArgv = [] } = globalThis.process ?? {}
  const flags = [env?.NODE_OPTIONS, ...execArgv].join(' ')
  const megabytes = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]
  if (megabytes) return Number(megabytes) * 2 ** 20
  return (builtin('node:v8').getHeapStatistics?.().heap_size_limit ?? Infinity) * 0.8
}
