import type { Language } from './language.js'

/** Who sent a request. */
export interface Visitor {
  access: 'read' | 'write'
  user: string | undefined
  language: Language
}
