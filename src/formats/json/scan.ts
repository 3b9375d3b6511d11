import * as problems from '../problems.js'
import type { Input } from '../syntax.js'

/** A string in either quote, and the closing quote if it has one on the same line. */
export const STRING = /"[^"\\\n]*(?:\\[\s\S][^"\\\n]*)*("?)|'[^'\\\n]*(?:\\[\s\S][^'\\\n]*)*('?)/g

// Strings, comments and punctuation. Each may lack its end, so that no text makes the search start over.
const TOKEN = new RegExp(String.raw`${STRING.source}|//[^\n]*|/\*[\s\S]*?(?:\*/|$)|[[\]{},]`, 'g')
const CLOSER_AHEAD = /\s*[\]}]/y

interface Scan {
  /** The text with spaces in place of its comments and trailing commas, so that every offset stays. */
  code: string
  /** Where the first string starts that is not closed on its line. */
  openString?: number
}

/** One pass over the text, which refuses too many levels or values before anything is built. */
export function scan(input: Input): Scan {
  const { text, limits } = input
  const blanks: [start: number, length: number][] = []
  let [depth, values, comma] = [0, 0, -1]
  let openString: number | undefined
  const endsAt = (offset: number) => {
    CLOSER_AHEAD.lastIndex = offset
    if (CLOSER_AHEAD.test(text)) blanks.push([comma, 1])
  }
  let [previous, previousEnd] = ['', 0]
  for (const { 0: token, 1: double, 2: single, index } of text.matchAll(TOKEN)) {
    const isAfterGap = () => text.slice(previousEnd, index).trim() === ''
    if (token[0] === '/') {
      if (token[1] === '/' || token.slice(2).endsWith('*/')) blanks.push([index, token.length])
      if (!isAfterGap()) previous = 'value'
      else if (previous === 'comma') endsAt(index + token.length)
    } else if (token === ',') {
      if (++values > limits.values) throw problems.pastLimit('values', input)
      // One that follows no value is left for the parser to refuse.
      previous = previous !== 'value' && isAfterGap() ? '' : 'comma'
      comma = index
      if (previous === 'comma') endsAt(index + 1)
    } else if (token === '[' || token === '{') {
      if (++depth > limits.depth) throw problems.pastLimit('depth', input, index)
      previous = ''
    } else {
      if (token === ']' || token === '}') depth--
      else if (double === '' || single === '') openString ??= index
      previous = 'value'
    }
    previousEnd = index + token.length
  }
  let code = ''
  for (const [start, length] of blanks.sort((one, other) => one[0] - other[0])) {
    code += text.slice(code.length, start) + ' '.repeat(length)
  }
  return { code: code + text.slice(code.length), openString }
}
