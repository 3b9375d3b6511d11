import { decode, readDocument } from '../../formats/index.js'
import type { NormalizedLayer, Setup } from '../../internal.js'
import { originIn, resolveLayers, resolverFor } from '../../internal.js'
import { isEncrypted } from '../../secrets/envelope.js'
import { resolvePath } from '../../sources/files/paths.js'
import { readBytes } from '../../sources/files/read.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { findHeld, type Held } from './held.js'

// A shorter value is found in too much else.
const SHORTEST = 4

/** A warning for each place where a file still shows a key's value, now that it has been encrypted there. */
export function findLeftOvers(
  key: readonly Segment[],
  layer: NormalizedLayer,
  encrypted: Held[],
  setup: Setup,
): string[] {
  const { file } = originIn(layer, encrypted[0]?.path ?? key)
  const bytes = file && readBytes(resolvePath(setup.cwd, file), setup)
  if (!bytes) return []
  const text = readLeniently(bytes)
  const warnings = [
    ...findCopies(text, file, layer, encrypted),
    ...findInEarlierDocuments(text, file, key, layer, setup),
  ]
  return [...new Set(warnings)]
}

/** The same value in an anchor, or a key that is written twice. */
function findCopies(text: string, file: string, layer: NormalizedLayer, encrypted: Held[]): string[] {
  const repeated = new Set(layer.loaded.layer.audit?.().map(({ path }) => path))
  const lines = text.split('\n')
  return encrypted.flatMap(({ path, own, value }) => {
    if (repeated.has(formatPath(own)))
      return `${formatPath(path)} is written more than once in ${file}, and only the last was encrypted`
    if (typeof value !== 'string' || value.length < SHORTEST) return []
    const asValue = new RegExp(`[:=-]\\s*(&\\S+\\s+)?["']?${value.replace(/\W/g, '\\$&')}(?![\\w.-])`)
    const line = lines.findIndex((each) => asValue.test(each)) + 1
    return line > 0 ? describe(path, file, line) : []
  })
}

/** A YAML file's layer shows only what its last document left, so each document is read by itself. */
function findInEarlierDocuments(
  text: string,
  file: string,
  key: readonly Segment[],
  layer: NormalizedLayer,
  setup: Setup,
) {
  const documents = text.split(/^(?=---(?:\s|$))|(?<=^\.\.\.[ \t]*\n)/m)
  if (documents.length < 2) return []
  const { name, layer: whole } = layer.loaded
  let linesAbove = 0
  return documents.flatMap((source) => {
    const start = linesAbove
    linesAbove += source.split('\n').length - 1
    const document = tryReading(source, setup)
    if (!document) return []
    const alone = { name, layer: { values: document.values, at: whole.at } }
    return findHeld(resolveLayers(setup, [alone]).layers[0] as NormalizedLayer, key)
      .filter(({ value }) => typeof value !== 'string' || !isWithoutSecret(value, setup))
      .map(({ path, own }) => describe(path, file, start + (document.locate(own).line ?? 1)))
  })
}

function isWithoutSecret(text: string, setup: Setup): boolean {
  return text === '' || isEncrypted(text) || resolverFor(text, setup) !== undefined || /^\$\{[\w.]+\}$/.test(text)
}

function tryReading(source: string, { limits }: Setup) {
  try {
    return readDocument(source, { format: 'yaml', limits, origin: { source: '' } })
  } catch {
    // The file is not YAML, or this part holds only directives.
    return undefined
  }
}

/** The source may have been given an encoding, and only the ASCII need be right. */
function readLeniently(bytes: Uint8Array): string {
  let text: string
  try {
    text = decode(bytes, { origin: { source: '' } }).text
  } catch {
    text = Buffer.from(bytes).toString('latin1')
  }
  return text.replace(/\r\n?/g, '\n')
}

function describe(path: readonly Segment[], file: string, line: number): string {
  return `the value of ${formatPath(path)} is still in plain text at ${file}:${line}`
}
