// `varve/client`: what a browser needs, which is neither the engine nor the schema.
import type { InferPublic } from './definition/definition.js'
import { PUBLIC_ID } from './definition/public-id.js'

interface Globals {
  document?: { getElementById(id: string): { textContent: string | null } | null }
  [name: symbol]: string | undefined
}

const TYPES: Record<string, (text: string) => unknown> = {
  s: String,
  n: Number,
  b: (text) => BigInt(text),
  d: (text) => new Date(+text),
  r: (text) => new RegExp(...(JSON.parse(text) as [string, string])),
  u: (text) => new URL(text),
}

let lastText: string | undefined
let lastValues: unknown

/**
 * The frozen values that `publicScript` put in the page. While the server renders, they are those that it was last
 * given. Import the definition with `import type`, so that none of it reaches the browser.
 */
export function readPublic<Of = unknown>(): InferPublic<Of> {
  const globals = globalThis as unknown as Globals
  const text = globals.document?.getElementById(PUBLIC_ID)?.textContent ?? globals[Symbol.for(PUBLIC_ID)]
  if (!text) throw new Error('readPublic found no values: put publicScript(config) in the page, before this code')
  if (text !== lastText) lastValues = JSON.parse(text, revive)
  lastText = text
  return lastValues as InferPublic<Of>
}

function revive(_key: string, value: unknown): unknown {
  return typeof value === 'string' && value[0] === '~' ? TYPES[value.charAt(1)]?.(value.slice(2)) : Object.freeze(value)
}
