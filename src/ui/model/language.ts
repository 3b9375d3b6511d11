import { formatPath, type Segment } from '../../tree/path.js'
import { own } from '../../tree/tree.js'
import type { PageOptions, Texts, Translation } from '../options.js'
import { ENGLISH, type Words } from '../words/english.js'
import { GERMAN } from '../words/german.js'

type Translations = NonNullable<PageOptions['translations']>

/** The best of the translated locales for an `Accept-Language` header. The schema's own texts count as English. */
export function chooseLocale(translations: Translations, header: string): string {
  const offered = [...Object.keys(translations), 'en']
  const asked = header
    .toLowerCase()
    .split(',')
    .map((part) => ({ tag: part.split(';')[0]?.trim() ?? '', weight: Number(/;\s*q=([\d.]+)/.exec(part)?.[1] ?? 1) }))
    .filter(({ weight }) => weight > 0)
    .sort((one, other) => other.weight - one.weight)
  for (const { tag } of asked) {
    const match =
      offered.find((locale) => locale.toLowerCase() === tag) ??
      offered.find((locale) => locale.toLowerCase() === languageOf(tag)) ??
      offered.find((locale) => languageOf(locale) === languageOf(tag))
    if (match) return match
  }
  return 'en'
}

/** One locale's texts. What `de-AT` lacks comes from `de`, and then from `en`. */
export class Language {
  readonly words: Words
  /** The best last. */
  private readonly chain: Translation[]

  constructor(
    translations: Translations,
    readonly locale: string,
  ) {
    const [english, ...better] = ['en', languageOf(locale), locale].map((tag) => own(translations, tag) ?? {})
    this.chain = [english as Translation, ...better]
    const builtIn = languageOf(locale) === 'de' ? GERMAN : ENGLISH
    const overrides = builtIn === ENGLISH ? this.chain : better
    this.words = Object.assign({ ...builtIn }, ...overrides.map((translation) => translation.$page))
  }

  /** The heading, if a translation has one. */
  get title(): string | undefined {
    return this.chain.findLast((translation) => translation.$page?.title)?.$page?.title
  }

  textsAt(path: readonly Segment[]): Exclude<Texts, string> {
    return merged(this.chain.map((translation) => own(translation, formatPath(path)) as Texts | undefined))
  }

  textsOfAction(id: string): { label?: string; doc?: string; confirm?: string } {
    return merged(this.chain.map((translation) => own(translation.$actions ?? {}, id)))
  }

  textsOfSection(heading: string): { label?: string; doc?: string } {
    return merged(this.chain.map((translation) => own(translation.$sections ?? {}, heading)))
  }

  /** A message of the application's own, if a translation has it. */
  translate(message: string): string | undefined {
    return this.chain.map((translation) => own(translation.$messages ?? {}, message)).findLast(Boolean)
  }
}

function merged<Parts extends object>(all: readonly (Parts | string | undefined)[]): Parts {
  return Object.assign({}, ...all.map((texts) => (typeof texts === 'string' ? { label: texts } : texts)))
}

function languageOf(locale: string): string {
  return locale.toLowerCase().replace(/-.*/, '')
}

const ACRONYMS =
  /\b(api|aws|cors|cpu|db|dhcp|dns|https?|id|ip|json|jwt|smtp|sql|ssh|ssid|ssl|tcp|tls|ttl|ui|uri|url)\b/g

/** A label for a key that has none: `poolSize` gives `Pool size`. */
export function humanize(key: string): string {
  const words = key
    .replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$1$2 ')
    .replace(/[_-]+/g, ' ')
    .trim()
    .toLowerCase()
    .replace(ACRONYMS, (word) => word.toUpperCase())
  return words ? words.charAt(0).toUpperCase() + words.slice(1) : JSON.stringify(key)
}
