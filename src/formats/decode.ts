import { failure } from '../report/error.js'
import type { DocumentOptions } from './format.js'
import { originAt } from './positions.js'

interface Decoded {
  /** With its byte-order mark and line ends as they were. */
  text: string
  /** `TextDecoder`'s name for the encoding. */
  encoding: string
}

const RESAVE =
  "save it as UTF-8, or name its encoding, such as windows-1252, in a source's encoding option or the command's --encoding"

/** Decodes without loss, or throws. What the bytes say of themselves counts for more than the `encoding` option. */
export function decodeExactly(
  bytes: Uint8Array,
  { encoding: own, fallbackEncoding, origin }: Pick<DocumentOptions, 'encoding' | 'fallbackEncoding' | 'origin'>,
): Decoded {
  const refuse = (message: string, hint: string, before = '') => {
    const text = before.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n')
    return failure({ code: 'encoding', message, origin: originAt({ text, origin }, text.length), hint })
  }
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex')
  if (start === '00474954') throw refuse('the file is encrypted by git-crypt', 'run git-crypt unlock')
  if (start.startsWith('1f8b')) throw refuse('the file is compressed with gzip', 'unpack it first')
  if (/^(fffe0000|0000feff|(?!00)..000000|000000(?!00)..)/.test(start)) {
    throw refuse('the text is UTF-32, which is not supported', 'save it as UTF-8')
  }
  const label = own ?? (fallbackEncoding && !isEvidentlyUtf8(bytes) ? fallbackEncoding : undefined)
  const named = label === undefined ? undefined : nameOf(label)
  if (label !== undefined && !named) {
    const hint = "give the encoding option a label that TextDecoder knows, such as 'windows-1252' or 'shift_jis'"
    throw failure({ code: 'encoding', message: `${JSON.stringify(label)} is not a known encoding`, origin, hint })
  }
  const encoding = markedEncoding(start) ?? unmarkedUtf16(bytes) ?? named ?? 'utf-8'
  const text = decodeAs(bytes, encoding, true)
  if (text === undefined) {
    const lossy = decodeAs(bytes, encoding, false) ?? ''
    const before = lossy.slice(0, Math.max(0, lossy.indexOf('\uFFFD')))
    throw refuse(`the text is not valid ${encoding.toUpperCase()}`, RESAVE, before)
  }
  if (text.includes('\0')) {
    const hint = 'it is binary or damaged, or mixes encodings (as after >> in PowerShell): save it as UTF-8'
    throw refuse('the text holds a zero byte', hint, text.slice(0, text.indexOf('\0')))
  }
  return { text, encoding }
}

/** Text in another encoding is hardly ever valid UTF-8, unless it is all ASCII. */
function isEvidentlyUtf8(bytes: Uint8Array): boolean {
  return bytes.some((byte) => byte > 0x7f) && decodeAs(bytes, 'utf-8', true) !== undefined
}

/** The text, or nothing if `fatal` and the bytes are not in this encoding. */
export function decodeAs(bytes: Uint8Array, encoding: string, fatal: boolean): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal, ignoreBOM: true })
  try {
    // As a stream, since some releases of Node otherwise read windows-1252 as Latin-1, which has no euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    return undefined
  }
}

function nameOf(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding
  } catch {
    return undefined
  }
}

function markedEncoding(start: string): string | undefined {
  if (start.startsWith('efbbbf')) return 'utf-8'
  if (start.startsWith('fffe')) return 'utf-16le'
  return start.startsWith('feff') ? 'utf-16be' : undefined
}

/** Every format's punctuation is ASCII, which UTF-16 pairs with a zero byte, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 4096)
  const zeros = (side: number) => sample.filter((byte, at) => byte === 0 && at % 2 === side).length
  const [even, odd] = [zeros(0), zeros(1)]
  // Read as UTF-16, bytes of ASCII text would be Chinese characters; so a stray zero among them must not count.
  const isAscii = sample.every((byte) => byte < 0x80)
  if (Math.max(even, odd) <= (isAscii ? sample.length / 8 : sample.length / 200 + 1)) return undefined
  if (odd > 2 * even) return 'utf-16le'
  return even > 2 * odd ? 'utf-16be' : undefined
}
