import type { Segment } from '../../tree/path.js'
import { splitWords, suspicionOf } from './names.js'
import { hasPublicShape, hasSecretShape, looksRandom } from './shapes.js'

/** Guesses from its name and shape that a value should not be shown. It decides nothing about how the value is stored. */
export function looksSecret(path: readonly Segment[], value: unknown): boolean {
  if (typeof value === 'number' || typeof value === 'bigint') return isSecretNumber(path, String(value))
  if (ArrayBuffer.isView(value)) return suspicionOf(path) !== 'none'
  if (typeof value !== 'string' || value === '' || value === 'true' || value === 'false') return false
  if (hasSecretShape(value)) return true
  const suspicion = suspicionOf(path)
  if (suspicion === 'none' || hasPublicShape(value) || isLocation(value)) return false
  return suspicion === 'likely' || isCredentialHeader(path, value) || isRandomToken(value)
}

/** `password: 1234` is a password, but `confirmToken: 15` is a limit, `salt: 10` a cost, and `resetToken: 3600000` a time. */
function isSecretNumber(path: readonly Segment[], digits: string): boolean {
  const last = splitWords(path).at(-1) ?? ''
  if (/(?:password|passwd|passphrase|passcode|pwd|^pass|^secret)$/.test(last)) return digits.length > 2
  return /^\d{5,}$/.test(digits) && !digits.endsWith('00') && suspicionOf(path) === 'likely'
}

/** A key that is named for a secret often says only where it is. An address has its password masked by itself. */
function isLocation(text: string): boolean {
  if (/^(?:\.{1,2}\/|~\/|[A-Za-z]:\\|[a-z][\w+.-]*:\/\/)|^[\w./-]+\.(?:pem|key|crt|p12|pfx|json)$/.test(text))
    return true
  // One base64 text in 64 starts with a slash too.
  return /^\/[\w./-]*$/.test(text) && !looksRandom(text, 12)
}

/** `authorization: none` and `cookie: sid` choose a mode or a name. */
function isCredentialHeader(path: readonly Segment[], text: string): boolean {
  const last = splitWords(path).at(-1)
  if (last === 'cookie') return text.includes('=')
  if (last === 'auth') return /^[^\s:]+:\S+$/.test(text)
  return last === 'authorization' && /[\d ]/.test(text)
}

function isRandomToken(text: string): boolean {
  // In base64, and in tokens with a prefix, the separators are part of the one random run.
  const joined = /[a-z]/.test(text) && /[A-Z]/.test(text) && /\d\D+\d\D+\d/.test(text.slice(0, 200))
  return !/\s/.test(text.trim()) && looksRandom(joined ? text.replace(/[^a-z\d]/gi, '') : text, 12)
}
