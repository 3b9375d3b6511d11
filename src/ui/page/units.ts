import { parseBytes, parseDuration } from '../../schema/units.js'
import { own } from '../../tree/tree.js'
import type { Json } from '../protocol.js'

interface Measure {
  parse(text: string): number | undefined
  /** The smallest first. */
  units: string[]
  /** The unit of an empty field that has no default. */
  usual: string
}

const MEASURES: Record<string, Measure> = {
  duration: { parse: parseDuration, units: ['ms', 's', 'm', 'h', 'd', 'w'], usual: 's' },
  bytes: { parse: parseBytes, units: ['B', 'kB', 'KiB', 'MB', 'MiB', 'GB', 'GiB', 'TB', 'TiB'], usual: 'MB' },
}

const NAMES: Record<string, string> = {
  ms: 'millisecond',
  s: 'second',
  m: 'minute',
  h: 'hour',
  d: 'day',
  w: 'week',
}

export function measureFor(kind = ''): Measure | undefined {
  return own(MEASURES, kind)
}

/** A duration or size as an amount and a unit: the unit that it is written in, or else the largest that divides it. */
export function splitAmount(value: Json | undefined, kind?: string): [amount: string, unit: string] | undefined {
  const measure = measureFor(kind)
  const total = measure?.parse(String(value))
  if (!measure || total === undefined) return undefined
  const size = (unit: string) => measure.parse(`1${unit}`) as number
  const [, amount = '', written] = /^([\d.]+) *([a-z]+)$/i.exec(String(value)) ?? []
  const same = written && measure.units.find((unit) => size(unit) === size(written))
  if (same) return [amount, same]
  if (total === 0) return ['0', measure.usual]
  const unit = measure.units.findLast((candidate) => total % size(candidate) === 0) ?? (measure.units[0] as string)
  return [String(total / size(unit)), unit]
}

/** The browser knows the units of time in every language. */
export function nameUnit(unit: string): string {
  const name = NAMES[unit]
  if (!name) return unit
  const format = new Intl.NumberFormat(document.documentElement.lang, {
    style: 'unit',
    unit: name,
    unitDisplay: 'long',
  })
  return format.formatToParts(10).find(({ type }) => type === 'unit')?.value ?? unit
}

/**
 * Takes a decimal comma where the reader's language has one. There `1.000` may mean a thousand, so it becomes `1,000`,
 * which is refused in any language.
 */
export function withDecimalPoint(text: string): string {
  if (!(0.5).toLocaleString(navigator.language).includes(',')) return text
  return /^\s*-?[1-9]\d{0,2}\.\d{3}\s*$/.test(text) ? text.replace('.', ',') : text.replace(',', '.')
}
