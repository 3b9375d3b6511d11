// What a value's text and name suggest about its type.
import { splitWords } from '../../report/secrecy/names.js'
import { splitList } from '../../schema/text.js'
import type { Segment } from '../../tree/path.js'

// Nobody does sums with these, and the next one may have a letter or a leading zero.
const LABELS = /^(id|sid|phone|tel|fax|mobile|zip|postcode|version|account|iban|sku)$/

/** The value that a variable's text stands for. Whatever would not be written back the same stays text. */
export function guessValue(text: string, name: string): unknown {
  const items = splitList(text)
  const isPlural = /(s|list)$/.test(lastWord([name]))
  const isList =
    items.length > 1 &&
    items.length === text.split(',').length &&
    items.every((item) => /^[^\s=[\]{}()"'|^\\]+$/.test(item)) &&
    // One address may name several hosts, and `1,5` or `1,000` is one number.
    new Set(items.map((item) => item.includes('://'))).size === 1 &&
    (isPlural || !/^[\d,.\s]+$/.test(text)) &&
    (isPlural || !/\s/.test(text))
  return isList ? items.map((item) => guessScalar(item, name)) : guessScalar(text, name)
}

export function guessScalar(text: string, name: string): unknown {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true'
  const isNumber = /^-?\d{1,15}(\.\d+)?$/.test(text) && String(Number(text)) === text
  return isNumber && !LABELS.test(lastWord([name]).replace(/s$/, '')) ? Number(text) : text
}

/** Whether a file's format has made a number of what is spelt like text: `+4915112345`, `01234`, or version `1.10`. */
export function isMisreadText(written: string, path: readonly Segment[]): boolean {
  return /^(\+\d{6,}|0\d+)$/.test(written) || (/^\d+\.\d*0$/.test(written) && lastWord(path) === 'version')
}

const PLACEHOLDER =
  /(^|[^a-z])(your|my|insert|enter|put)[-_ ]|(change|replace|fill)[-_ ]?(me|this|in|with)|[-_ ]here$|placeholder|^(todo|tbd|fixme|required)$|(^|[^a-z])x{3,}|\*{3}|\.{3}$|<[\w .-]+>(?!.*<\/)|^\[[a-z][\w -]*\]$|^\{\{.*\}\}$|^__\w+__$/i

/** Whether a text only shows where a value belongs: `your-bucket`, `<host>`, `changeme`. */
export function isPlaceholder(value: unknown): boolean {
  return [value].flat().some((text) => typeof text === 'string' && PLACEHOLDER.test(text))
}

/** Whether a value names a domain that is reserved for examples, and so would do harm as a default. */
export function isIllustration(value: unknown): boolean {
  return /(^|[@/.,])example\.(com|org|net)\b/.test(String(value))
}

function lastWord(path: readonly Segment[]): string {
  return splitWords(path).at(-1) ?? ''
}
