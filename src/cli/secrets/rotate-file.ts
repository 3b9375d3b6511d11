// Rotation swaps one run of letters for another, so it needs no parser. That way it also reaches what no editor of ours
// can: JavaScript modules, key files, unknown keys, and the files of profiles that are not loaded.

import { isEncrypted } from '../../secrets/envelope.js'
import { atPlace } from './held.js'

// A whole value, perhaps folded over several lines; or whatever is left of a damaged one.
const VALUE = /(?<![\w-])enc:(?:eyJ[\w\s-]{1,4096}\.\s*\.(?:[\w\s-]*\.){2}(?:\s*[\w-]){22}(?![\w-])|[\w.-]+)/g
const COMMENT = /^\s*(#|;|\/\/|\/?\*)|\s(#|\/\/)\s/

/** A file's bytes with each encrypted value rotated, and how many changed. Throws if one does not open. */
export function rotateContent(content: Uint8Array, file: string, rotate: (value: string) => string) {
  const { text, encode } = losslessText(Buffer.from(content))
  let rotated = 0
  const result = text.replace(VALUE, (value, offset: number) => {
    if (!isEncrypted(value)) return value
    const origin = () => ({ source: file, file, line: text.slice(0, offset).split('\n').length })
    try {
      const fresh = atPlace('a value', origin, () => rotate(value))
      if (fresh !== value) rotated++
      return fresh
    } catch (error) {
      // A value that was commented out long ago may be under a key that nobody has any more.
      if (COMMENT.test(text.slice(text.lastIndexOf('\n', offset) + 1, offset))) return value
      throw error
    }
  })
  return { bytes: rotated > 0 ? encode(result) : content, rotated }
}

/** Text that gives back the very same bytes, whatever the encoding. Only its ASCII need be right. */
function losslessText(bytes: Buffer): { text: string; encode(text: string): Buffer } {
  const at = bytes.length % 2 === 0 ? bytes.indexOf('e\0n\0c\0:') : -1
  if (at < 0) return { text: bytes.toString('latin1'), encode: (text) => Buffer.from(text, 'latin1') }
  const inOrder = (buffer: Buffer) => (at % 2 === 0 ? buffer : buffer.swap16())
  return { text: inOrder(bytes).toString('utf16le'), encode: (text) => inOrder(Buffer.from(text, 'utf16le')) }
}
