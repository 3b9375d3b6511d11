import type { Outline } from '../syntax.js'
import { insertAt, lineStart, removeLines } from '../write/lines.js'
import type { Writer } from '../write/writer.js'
import { asText, doubleQuoted, quoted, quoteOf } from './quote.js'
import * as reader from './read.js'

const WHOLE_NAME = new RegExp(`^${reader.NAME}$`)

export const envWriter: Writer = {
  name: '.env',
  store(value, context) {
    const [name] = context.path
    if (name === undefined) return value
    if (!WHOLE_NAME.test(String(name))) context.refuse('a variable of this name', 'use letters, digits and _')
    return asText(value, context)
  },
  stringify: (values) =>
    Object.entries(values)
      .map(([name, value]) => `${name}=${valueText(value as string)}\n`)
      .join(''),
  open(input) {
    const { text } = input
    const children = reader.readEnv(input).outline().children as Map<string, Outline>
    return {
      replace({ path, value }) {
        const { start, end } = children.get(String(path[0])) as Outline
        const gap = text[start - 1] === ':' ? ' ' : ''
        return [[start, end, gap + valueText(value as string, quoteOf(text.slice(start, end)))]]
      },
      insert({ path, value }) {
        const last = [...children.values()].at(-1)
        const isExported = last && text.slice(lineStart(text, last.head), last.head).includes('export')
        return [insertAt(text.length, `${isExported ? 'export ' : ''}${path[0]}=${valueText(value as string)}\n`)]
      },
      remove({ path }) {
        const node = children.get(String(path[0]))
        return node ? [removeLines(text, node.head, node.end)] : []
      },
    }
  },
}

/** Writes a template so that, as far as can be, a shell and other readers of .env files see the same text. */
function valueText(template: string, quote?: string): string {
  if (!quote && /^[\p{L}\p{N}_.,:/@%+=-]*$/u.test(template)) return template
  const hasReference = /(?<!\$)\$\{/.test(template)
  if (!hasReference && (quote === "'" || (!quote && /[$"\\`]/.test(template)))) {
    const single = quoted(
      template.replaceAll('$${', () => '${'),
      "'",
    )
    if (single.startsWith("'")) return single
  }
  return quote === '`' ? quoted(template, quote) : doubleQuoted(template)
}
