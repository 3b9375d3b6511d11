import type { Cause } from '../problems.js'

/** A value as .env and INI files write it. */
export interface WrittenValue {
  value: string
  start: number
  end: number
  /** The quote around it, if any. */
  quote?: string
}

const ESCAPED: Record<string, string> = { n: '\n', r: '\r' }

export const UNCLOSED: Cause = ['this quote is not closed', 'close it; inside double quotes, write a backslash as \\\\']

/**
 * Reads the value that follows a separator, or gives nothing if its quote is not closed. `comment` finds a comment in
 * the rest of the line. `\${` becomes `escapedReference`.
 */
export function readValue(
  text: string,
  from: number,
  comment: RegExp,
  escapedReference = '${',
): WrittenValue | undefined {
  const rest = text.slice(from, lineEnd(text, from))
  const quote = rest.trimStart().charAt(0)
  if (quote !== '"' && quote !== "'" && quote !== '`') return readBare(text, from, comment)
  const start = from + rest.indexOf(quote)
  let end = start + 1
  while (end < text.length && text[end] !== quote) end += quote === '"' && text[end] === '\\' ? 2 : 1
  if (end++ >= text.length) return undefined
  const inner = text.slice(start + 1, end - 1)
  if (quote !== '"' || !inner.includes('\\')) return { value: inner, start, end, quote }
  // Any other backslash is text, as in most Windows paths and patterns.
  const value = inner.replace(/\\(\$\{|[nr"\\$]|u[\da-fA-F]{4})/g, (_all, name: string) => {
    if (name.length === 5) return String.fromCharCode(Number.parseInt(name.slice(1), 16))
    return name === '${' ? escapedReference : (ESCAPED[name] ?? name)
  })
  return { value, start, end, quote }
}

/** Reads up to a comment or the end of the line, with no regard for quotes. */
export function readBare(text: string, from: number, comment: RegExp): WrittenValue {
  const rest = text.slice(from, lineEnd(text, from))
  const cut = rest.includes('#') || rest.includes(';') ? rest.search(comment) : -1
  const value = (cut === -1 ? rest : rest.slice(0, cut)).trim()
  const start = from + rest.indexOf(value)
  return { value, start, end: start + value.length }
}

export function lineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from)
  return end === -1 ? text.length : end
}
