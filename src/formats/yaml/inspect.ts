import { EVENT_ID, type Event, SCALAR_STYLE, type ScalarEvent } from 'js-yaml'
import * as problems from '../problems.js'
import type { Input } from '../syntax.js'
import * as diagnosis from './diagnose.js'

/** The size of a node with every alias in it written out. */
interface Extent {
  values: number
  depth: number
}

/** A document or collection whose end is still to come. */
interface Frame {
  extent: Extent
  valuesBefore: number
  isMapping: boolean
  children: number
}

const SCALAR: Extent = { values: 1, depth: 0 }
const UNFINISHED = -1

/** One pass over the events, before anything is built: measures what the aliases would make, and readies the keys. */
export function inspect(events: Event[], input: Input): void {
  const { text, limits } = input
  const hasOddSpaces = /[^\S \t\n]|\u200B/.test(text)
  const anchors = new Map<string, Extent>()
  const open: Frame[] = []
  let values = 0
  const begin = (isMapping: boolean) => {
    const extent = { values: UNFINISHED, depth: 1 }
    open.push({ extent, valuesBefore: values, isMapping, children: 0 })
    return extent
  }
  const holds = (child: Extent) => {
    const parent = open.at(-1)?.extent
    if (parent) parent.depth = Math.max(parent.depth, child.depth + 1)
  }
  for (const event of events) {
    if (event.type === EVENT_ID.DOCUMENT) {
      anchors.clear()
      begin(false)
    } else if (event.type === EVENT_ID.POP) {
      const { extent, valuesBefore } = open.pop() as Frame
      extent.values = values - valuesBefore + 1
      holds(extent)
    } else {
      const parent = open.at(-1) as Frame
      const isKey = parent.isMapping && parent.children++ % 2 === 0
      const anchor = event.anchorStart === -1 ? '' : text.slice(event.anchorStart, event.anchorEnd)
      if (event.type === EVENT_ID.ALIAS) {
        follow(anchors.get(anchor) ?? SCALAR, event.anchorStart - 1)
        continue
      }
      if (!isKey && open.length > 1 && ++values > limits.values) throw problems.pastLimit('values', input)
      if (event.type === EVENT_ID.SCALAR) {
        if (hasOddSpaces) refuseFalseSpace(event, isKey, input)
        if (isKey) keepAsText(event, text)
      } else if (isKey) throw diagnosis.complexKey(input, event.start)
      else if (open.length > limits.depth) throw problems.pastLimit('depth', input, event.start)
      const extent = event.type === EVENT_ID.SCALAR ? SCALAR : begin(event.type === EVENT_ID.MAPPING)
      if (anchor) anchors.set(anchor, extent)
    }
  }

  function follow(target: Extent, offset: number): void {
    const subject = 'with its aliases written out, the source'
    if (target.values === UNFINISHED) throw diagnosis.aliasCycle(input, offset)
    holds(target)
    values += target.values
    if (open.length - 1 + target.depth > limits.depth) throw problems.pastLimit('depth', input, offset, subject)
    if (values > limits.values) throw problems.pastLimit('values', input, offset, subject)
  }
}

/** A key is text as written: `007` and `1.10` must not become `7` and `1.1` on the way. */
function keepAsText(key: ScalarEvent, text: string): void {
  const mayChange = key.style === SCALAR_STYLE.PLAIN && /^[\w.+~-]*$/.test(text.slice(key.valueStart, key.valueEnd))
  if (mayChange) key.style = SCALAR_STYLE.SINGLE_QUOTED
}

/** YAML takes a no-break space for a letter, so one that stands for a space would quietly change a key or a level. */
function refuseFalseSpace({ style, valueStart, valueEnd }: ScalarEvent, isKey: boolean, input: Input): void {
  const pattern = isKey ? /^[\s\u200B]|[\s\u200B]$|(?<=^-)\u00A0/ : /^\u00A0|\u00A0(?<=^(-|[\w.-]+:)\u00A0)/
  const at = style === SCALAR_STYLE.PLAIN ? input.text.slice(valueStart, valueEnd).search(pattern) : -1
  if (at !== -1) throw problems.syntaxError(input, 'YAML', valueStart + at, ['this is not an ordinary space'])
}
