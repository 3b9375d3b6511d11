import { builtin } from '../platform/builtin.js'
import type { Field, FieldKind } from './field.js'
import { parseBytes, parseDuration } from './units.js'

/** The kinds whose values are strings. */
export const STRING_KINDS: ReadonlySet<FieldKind> = new Set(['string', 'url', 'email', 'ip', 'path'])

/** A value as the type of a scalar field, or `undefined` if it is none. Text is converted and never guessed at. */
export function readScalar({ kind, choices }: Pick<Field, 'kind' | 'choices'>, value: unknown): unknown {
  switch (kind) {
    case 'string':
    case 'path':
      return toText(value)
    case 'url':
      return typeof value === 'string' && isUrl(value) ? value : undefined
    case 'email':
      return typeof value === 'string' && /^[^\s@<>,]+@[^\s@<>,.]+(\.[^\s@<>,.]+)*$/.test(value) ? value : undefined
    case 'ip':
      return typeof value === 'string' && builtin('node:net').isIP(value) ? value : undefined
    case 'int':
      return toInteger(value)
    case 'port':
      return within(toInteger(value), 65_535)
    case 'number':
      return toNumber(value)
    case 'duration':
      return typeof value === 'string' ? parseDuration(value) : within(toNumber(value))
    case 'bytes':
      return typeof value === 'string' ? parseBytes(value) : within(toInteger(value))
    case 'boolean':
      return toBoolean(value)
    case 'bigint':
      return toBigint(value)
    case 'date':
      return toDate(value)
    case 'regexp':
      return toRegExp(value)
    case 'enum':
      return choices?.includes(value) ? value : choices?.find((choice) => isSpellingOf(choice, value))
    default:
      return value
  }
}

export function toBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value
  const word = typeof value === 'string' || typeof value === 'number' ? String(value).trim().toLowerCase() : ''
  if (['true', 'yes', 'on', '1'].includes(word)) return true
  return ['false', 'no', 'off', '0'].includes(word) ? false : undefined
}

export function toNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : value
  if (typeof value === 'bigint' || (typeof value === 'string' && INTEGER.test(value))) return toInteger(value)
  if (typeof value !== 'string' || !/^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i.test(value)) return undefined
  return Number.isFinite(Number(value)) ? Number(value) : undefined
}

const INTEGER = /^\s*[+-]?\d+\s*$/

function toInteger(value: unknown): number | undefined {
  const isSpelt = typeof value === 'bigint' || (typeof value === 'string' && INTEGER.test(value))
  const number = isSpelt ? Number(value) : value
  return Number.isSafeInteger(number) ? (number as number) : undefined
}

function toBigint(value: unknown): bigint | undefined {
  if (typeof value === 'bigint') return value
  const isWhole = typeof value === 'string' ? INTEGER.test(value) : Number.isSafeInteger(value)
  return isWhole ? BigInt(value as string | number) : undefined
}

function within(number: number | undefined, most = Number.MAX_SAFE_INTEGER): number | undefined {
  return number !== undefined && number >= 0 && number <= most ? number : undefined
}

function toText(value: unknown): string | undefined {
  if (typeof value === 'string') return value
  const type = typeof value
  if (type === 'number' || type === 'boolean' || type === 'bigint') return String(value)
  return isDate(value) ? value.toJSON() : undefined
}

// `localhost:5432` parses, as a URL whose scheme is `localhost`, but nobody means that.
function isUrl(text: string): boolean {
  if (/^[^:/]*:\d+(\/|$)|^\s|\s$/.test(text)) return false
  // MongoDB and PostgreSQL list several hosts, which the URL standard does not allow.
  return URL.canParse(text) || URL.canParse(text.replace(/(:\d+),[^/?@]*(?=[/?]|$)/, '$1'))
}

function isSpellingOf(choice: unknown, value: unknown): boolean {
  if (typeof choice === 'string') return choice === toText(value)
  if (typeof value !== 'string') return false
  return typeof choice === 'boolean' ? choice === toBoolean(value) : choice === toNumber(value)
}

export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]'
}

export function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]'
}

function toDate(value: unknown): Date | undefined {
  if (isDate(value)) return Number.isNaN(value.getTime()) ? undefined : value
  if (typeof value !== 'string') return undefined
  const iso = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i
  const [, day, time = '00:00', zone = 'Z'] = iso.exec(value.trim()) ?? []
  // Date would roll 30 February over into March.
  if (day === undefined || !new Date(day).toJSON()?.startsWith(day)) return undefined
  return toDate(new Date(`${day}T${time}${zone.toUpperCase()}`))
}

function toRegExp(value: unknown): RegExp | undefined {
  if (isRegExp(value)) return value
  if (typeof value !== 'string') return undefined
  const [, source = value, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(value) ?? []
  try {
    return new RegExp(source, flags)
  } catch {
    return undefined
  }
}
