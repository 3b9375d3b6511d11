// How each kind of scalar is read. Each gives `undefined` for what is not of its kind.
import * as rare from './rare-forms.js'
import { parseBytes, parseDuration } from './units.js'

export function readUrl(value: unknown): string | undefined {
  return typeof value === 'string' && isUrl(value) ? value : undefined
}

export function readEmail(value: unknown): string | undefined {
  return typeof value === 'string' && /^[^\s@<>,]+@[^\s@<>,.]+(\.[^\s@<>,.]+)*$/.test(value) ? value : undefined
}

export function readIp(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined
  if (/^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/.test(value)) return value
  const [, address] = /^([\da-f:.]+)(%[\da-z.:-]+)?$/i.exec(value) ?? []
  return address && URL.canParse(`http://[${address}]`) ? value : undefined
}

export function readPort(value: unknown): number | undefined {
  return within(readInteger(value), 65_535)
}

export function readDuration(value: unknown): number | undefined {
  return typeof value === 'string'
    ? (parseDuration(value) ?? parseDuration(rare.respellDuration(value) ?? ''))
    : within(toNumber(value))
}

export function readBytes(value: unknown): number | undefined {
  return (typeof value === 'string' ? parseBytes(value) : undefined) ?? within(readInteger(value))
}

export function readChoice(value: unknown, choices: readonly unknown[] = []): unknown {
  return choices.includes(value) ? value : choices.find((choice) => isSpellingOf(choice, value))
}

export function toBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value
  const word = typeof value === 'string' || typeof value === 'number' ? String(value).trim().toLowerCase() : ''
  if (['true', 'yes', 'on', '1'].includes(word)) return true
  return ['false', 'no', 'off', '0'].includes(word) ? false : undefined
}

export function toNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return Number.isNaN(value) ? undefined : value
  if (typeof value === 'bigint' || (typeof value === 'string' && INTEGER.test(value))) return readInteger(value)
  if (typeof value !== 'string' || !/^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i.test(value))
    return readInteger(value)
  return Number.isFinite(Number(value)) ? Number(value) : undefined
}

const INTEGER = /^\s*[+-]?\d+\s*$/

export function readInteger(value: unknown): number | undefined {
  const number = typeof value === 'bigint' || typeof value === 'string' ? Number(toDigits(value)) : value
  return Number.isSafeInteger(number) ? (number as number) : undefined
}

export function readBigint(value: unknown): bigint | undefined {
  if (typeof value === 'bigint') return value
  const whole =
    typeof value === 'string' ? toDigits(value) : Number.isSafeInteger(value) ? (value as number) : undefined
  return whole === undefined ? undefined : BigInt(whole)
}

function toDigits<Given extends string | bigint>(value: Given): Given | string | undefined {
  return typeof value === 'bigint' || INTEGER.test(value) ? value : rare.toDigits(value)
}

function within(number: number | undefined, most = Number.MAX_SAFE_INTEGER): number | undefined {
  return number !== undefined && number >= 0 && number <= most ? number : undefined
}

export function readText(value: unknown): string | undefined {
  if (typeof value === 'string') return value
  const type = typeof value
  if (type === 'number' || type === 'boolean' || type === 'bigint') return String(value)
  return isDate(value) ? value.toJSON() : undefined
}

// `localhost:5432` parses, as a URL whose scheme is `localhost`, but nobody means that.
function isUrl(text: string): boolean {
  if (/^[^:/]*:\d+(\/|$)|^\s|\s$/.test(text)) return false
  return URL.canParse(text) || rare.isDatabaseUrl(text)
}

function isSpellingOf(choice: unknown, value: unknown): boolean {
  if (typeof choice === 'string') return choice === readText(value)
  if (typeof value !== 'string') return false
  return typeof choice === 'boolean' ? choice === toBoolean(value) : choice === toNumber(value)
}

export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]'
}

export function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]'
}

export function readDate(value: unknown): Date | undefined {
  if (isDate(value)) return Number.isNaN(value.getTime()) ? undefined : value
  if (typeof value !== 'string') return undefined
  const iso = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/i
  const [, day, time = '00:00', zone = 'Z'] = iso.exec(value.trim()) ?? []
  // Date would roll 30 February over into March.
  if (day === undefined || !new Date(day).toJSON()?.startsWith(day)) return undefined
  return readDate(new Date(`${day}T${time}${zone.toUpperCase()}`))
}

export function readRegExp(value: unknown): RegExp | undefined {
  if (isRegExp(value)) return value
  if (typeof value !== 'string') return undefined
  const [, source = value, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(value) ?? []
  try {
    return new RegExp(source, flags)
  } catch {
    return undefined
  }
}
