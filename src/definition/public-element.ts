// The writing half of the format that src/client.ts reads: JSON, where `~` and a letter mark text of another type.
import { failure } from '../report/error.js'
import { checkOptionNames } from '../report/options.js'
import { formatPath, type Segment } from '../tree/path.js'
import { isTree, mapLeaves } from '../tree/tree.js'
import { PUBLIC_ID } from './public-id.js'

export function writeElement(config: { readonly publicValues: object }, options: { nonce?: string }): string {
  checkOptionNames('publicScript', options, ['nonce'])
  const values = config?.publicValues
  // Bare values are refused, since `config.values` looks just like them.
  if (!isTree(values))
    throw failure({
      code: 'schema',
      message: 'publicScript needs a configuration',
      hint: 'pass config itself, or { publicValues: await loadPublic(definition) }',
    })
  // With no `<` nothing can end the element, and with only ASCII the page's encoding does not matter. `$` is
  // special to `html.replace(marker, script)`, which is how most people insert it.
  const text = JSON.stringify(mapLeaves(values, encode)).replace(/[<>&$]|[^ -~]/g, escapeInJson)
  // Components that run in the browser are first rendered on the server, where there is no document to read.
  Reflect.set(globalThis, Symbol.for(PUBLIC_ID), text)
  const nonce = options.nonce ? ` nonce="${String(options.nonce).replace(/[^\w+/=-]/gu, escapeInHtml)}"` : ''
  return `<script type="application/json" id="${PUBLIC_ID}"${nonce}>${text}</script>`
}

function encode(value: unknown, path: readonly Segment[]): unknown {
  if (typeof value === 'string') return value.startsWith('~') ? `~s${value}` : value
  if (typeof value === 'number') return Number.isFinite(value) ? value : `~n${value}`
  if (typeof value === 'bigint') return `~b${value}`
  if (value instanceof Date) return `~d${value.getTime()}`
  if (value instanceof RegExp) return `~r${JSON.stringify([value.source, value.flags])}`
  if (value instanceof URL) return `~u${value.href}`
  if (value === null || value === undefined || typeof value === 'boolean') return value
  throw failure({
    code: 'invalid',
    path: formatPath(path),
    message: `is public, but a ${Object(value).constructor?.name ?? 'value of its kind'} cannot be sent to a browser`,
    hint: 'make it plain data, or take it out of public',
  })
}

const escapeInJson = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
const escapeInHtml = (character: string) => `&#${character.codePointAt(0)};`
