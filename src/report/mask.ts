import { MASK } from './masked.js'
import type { Span } from './secrecy/passwords.js'
import * as passwords from './secrecy/passwords.js'
import * as spellings from './secrecy/spellings.js'

export { looksSecret } from './secrecy/guess.js'
export { isSecretName } from './secrecy/names.js'

type Hide = (password: string) => string

/** For display: hides what is probably a password in each URL, connection string or command line in a text. */
export function maskUrls(text: string, hide: Hide = () => MASK): string {
  return /[@=]|--/.test(text) ? replaceSpans(text, passwords.findLikelyPasswords(text), hide) : text
}

/** The same without the guesses, for whatever decides more than display: `save`, `varve get`, and a cache's identity. */
export function maskCertainUrls(text: string, hide: Hide = () => MASK): string {
  return /[@=]/.test(text) ? replaceSpans(text, passwords.findCertainPasswords(text), hide) : text
}

/** Spans that overlap are one password, so that `hide` is never given its own output. */
function replaceSpans(text: string, spans: Span[], hide: Hide): string {
  const merged: Span[] = []
  for (const [start, end] of spans.sort(([one], [other]) => one - other)) {
    const last = merged.at(-1)
    if (last && start < last[1]) last[1] = Math.max(last[1], end)
    else merged.push([start, end])
  }
  let result = ''
  let done = 0
  for (const [start, end] of merged) {
    result += text.slice(done, start) + hide(text.slice(start, end))
    done = end
  }
  return result + text.slice(done)
}

const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g

/** Makes a function that removes these secrets from text that others wrote, such as a validator's message or a log line. */
export function scrubber(secrets: Iterable<string>): (text: string) => string {
  const find = spellings.createFinder([...secrets].filter((secret) => secret !== MASK))
  return (text) => {
    const found = find(text)
    // A logger's line must stay JSON, and what looks like a password there must not reach from one member into the next.
    if (!isJson(text) || found.some((form) => /(?<!\\)"/.test(form))) return remove(found, text)
    return text.replace(JSON_TOKEN, (token) => {
      if (token[0] !== '"') return found.includes(token) ? `"${MASK}"` : token
      const content: string = token.includes('\\') ? JSON.parse(token) : token.slice(1, -1)
      const scrubbed = remove(token.includes('\\') ? find(content) : found, content)
      return scrubbed === content ? token : JSON.stringify(scrubbed)
    })
  }
}

function remove(forms: readonly string[], text: string): string {
  let parts = text.split(MASK)
  for (const form of forms) parts = parts.flatMap((part) => part.split(form.length < 4 ? wholeWord(form) : form))
  return maskUrls(parts.join(MASK))
}

// A very short secret would also match inside ordinary words, and the holes would spell it out.
function wholeWord(text: string): RegExp {
  return new RegExp(`(?<!\\w)${text.replace(/\W/g, '\\$&')}(?!\\w)`)
}

function isJson(text: string): boolean {
  try {
    return /^[{[]["{]/.test(text) && Boolean(JSON.parse(text))
  } catch {
    return false
  }
}
