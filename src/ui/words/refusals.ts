import { MASK } from '../../report/masked.js'
import { describeField } from '../../schema/describe.js'
import type { Field, FieldKind } from '../../schema/field.js'
import { isTextKind } from '../../schema/kinds.js'
import { isDate } from '../../schema/readers.js'
import type { Language } from '../model/language.js'
import type { Refusal } from '../protocol.js'
import type { Words } from './english.js'
import { fill, sentence } from './fill.js'

const NOUNS: Partial<Record<FieldKind, keyof Words>> = {
  string: 'aText',
  path: 'aText',
  url: 'aUrl',
  email: 'anEmail',
  ip: 'anIp',
  int: 'anInteger',
  port: 'anInteger',
  bigint: 'anInteger',
  number: 'aNumber',
  duration: 'aDuration',
  bytes: 'aSize',
  date: 'aDate',
  regexp: 'aRegexp',
  boolean: 'aChoice',
  enum: 'aChoice',
  list: 'aList',
  map: 'aList',
}

/** A refusal as a sentence to stand beside its field. Only the application's own messages may stay untranslated. */
export function wordRefusal(refusal: Omit<Refusal, 'text'>, field: Field | undefined, language: Language): string {
  const { code, message, hint } = refusal
  const { words } = language
  const translated = language.translate(message)
  if (translated) return translated
  if (code === 'required' && message === 'is required') return words.required
  if (code === 'conflict' && message.startsWith('was changed')) return words.conflicts
  if (code === 'resource') {
    const reason = message.replace(/^was refused by its resource: /, '')
    return fill(words.notTaken, language.translate(reason) ?? reason)
  }
  if (message === 'does not pass its check') return words.invalid

  const stock = field && `expected ${describeField(field)}`
  const [, expected = message, got] = /^(.*?), got (.*)$/s.exec(message) ?? []
  const wanted = field && expected === stock && describeWanted(field, words)
  if (wanted) return got && got !== MASK ? fill(words.got, wanted, got) : wanted
  // To someone who has just typed it, that the value is a secret is no news.
  const plain = message.replace(`, got ${MASK}`, '')
  // The engine's messages follow a key, as in `port is required`. Here they follow the field.
  const followsKey = refusal.path !== '' && /^(is|was|has|does|cannot|must|matches|refers) /.test(plain)
  const text = followsKey ? `This ${plain}` : sentence(plain)
  return hint ? `${text}. ${sentence(hint)}` : text
}

/** What `describeField` says, in the page's language. */
function describeWanted({ kind, variants, options }: Field, words: Words): string | undefined {
  const noun = NOUNS[kind]
  if (!noun || variants) return undefined
  const { min = kind === 'port' ? 0 : undefined, max = kind === 'port' ? 65_535 : undefined, pattern } = options
  const [least, most] = [min, max].map((bound) => {
    const unit = typeof bound === 'number' ? { duration: 'ms', bytes: 'B' }[kind as string] : undefined
    return bound === undefined ? undefined : isDate(bound) ? bound.toISOString() : `${bound}${unit ?? ''}`
  })
  const counted = (count: string) => {
    if (isTextKind(kind)) return count === '1' ? words.oneCharacter : fill(words.characters, count)
    return noun === 'aList' ? (count === '1' ? words.oneItem : fill(words.items, count)) : count
  }
  let text = words[noun]
  if (least && most) text = fill(words.between, text, least, counted(most))
  else if (least) text = fill(kind === 'date' ? words.notBefore : words.atLeast, text, counted(least))
  else if (most) text = fill(kind === 'date' ? words.notAfter : words.atMost, text, counted(most))
  return fill(words.expected, pattern === undefined ? text : fill(words.matching, text, String(new RegExp(pattern))))
}
