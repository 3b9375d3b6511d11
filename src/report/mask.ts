import type { Span } from './secrecy/passwords.js'
import * as passwords from './secrecy/passwords.js'

export { looksSecret } from './secrecy/guess.js'
export { isSecretName } from './secrecy/names.js'

/** What is shown in place of a secret. */
export const MASK = '[secret]'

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

const START = 8

/** Makes a function that removes these secrets from text that others wrote, such as a validator's message. */
export function scrubber(secrets: Iterable<string>): (text: string) => string {
  const forms = new Set<string>()
  for (const secret of secrets) {
    if (secret.trim() === '' || secret === MASK) continue
    forms.add(secret).add(secret.trim()).add(JSON.stringify(secret).slice(1, -1))
  }
  // Looked up by their first characters, or many messages and many secrets would take the square of the time.
  const byStart = new Map<string, string[]>()
  for (const form of forms) {
    const start = form.slice(0, START)
    if (!byStart.get(start)?.push(form)) byStart.set(start, [form])
  }
  return (text) => {
    const starts = new Set<string>()
    for (let at = 0; at < text.length; at++) {
      for (let length = 1; length <= START; length++) starts.add(text.slice(at, at + length))
    }
    const found = [...starts].flatMap((start) => byStart.get(start) ?? []).filter((form) => text.includes(form))
    let parts = text.split(MASK)
    for (const form of found.sort((one, other) => other.length - one.length)) {
      parts = parts.flatMap((part) => part.split(form.length < 4 ? wholeWord(form) : form))
    }
    return maskUrls(parts.join(MASK))
  }
}

// A very short secret would also match inside ordinary words, and the holes would spell it out.
function wholeWord(text: string): RegExp {
  return new RegExp(`(?<!\\w)${text.replace(/\W/g, '\\$&')}(?!\\w)`)
}
