import type { Issue } from '../report/issue.js'
import { foreignToolOf } from './envelope.js'

/** The warning, without a place, for a text that is another tool's ciphertext or reference. */
export function warnOfForeign(text: string): Issue | undefined {
  const tool = foreignToolOf(text)
  if (!tool) return undefined
  const how = text.includes('://') ? 'or add the scheme to resolvers' : 'which decrypts it'
  const message = `holds a value of ${tool}, which Varve leaves as it is`
  return { code: 'decrypt', path: '', message, hint: `Start the program through ${tool}, ${how}` }
}
