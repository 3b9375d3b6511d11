import type { Field, FieldKind } from './field.js'
import {
  readBigint,
  readBytes,
  readChoice,
  readDate,
  readDuration,
  readEmail,
  readInteger,
  readIp,
  readPort,
  readRegExp,
  readText,
  readUrl,
  toBoolean,
  toNumber,
} from './readers.js'

/** All that Varve needs to know of one kind of field. */
interface Kind {
  /** What it takes, as in `expected a port`. */
  noun: string
  /** What its values are, from which documents and the page choose their forms. */
  type: 'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'regexp' | 'list' | 'tree' | 'unknown'
  /** A value as that type, or `undefined` if it is none. The walk reads lists, trees and custom values itself. */
  read(value: unknown, field: Pick<Field, 'choices'>): unknown
  /** What a bare number counts. */
  unit?: string
  /** How to write a value, for one that was refused. */
  hint?: string
  /** The same, where the refused value was text. */
  textHint?: string
}

const asItIs = (value: unknown): unknown => value

/** A row for each kind of field. */
export const KINDS: Readonly<Record<FieldKind, Kind>> = {
  string: { noun: 'a string', type: 'string', read: readText },
  url: { noun: 'a URL', type: 'string', read: readUrl, hint: 'start it with a scheme, as in https://example.com' },
  email: { noun: 'an email address', type: 'string', read: readEmail },
  ip: { noun: 'an IP address', type: 'string', read: readIp },
  path: { noun: 'a path', type: 'string', read: readText },
  int: { noun: 'an integer', type: 'number', read: readInteger },
  number: { noun: 'a number', type: 'number', read: toNumber },
  port: { noun: 'a port', type: 'number', read: readPort },
  duration: {
    noun: 'a duration',
    type: 'number',
    read: readDuration,
    unit: 'ms',
    hint: 'write milliseconds, or use ms, s, m, h, d or w, as in 1m30s',
  },
  bytes: {
    noun: 'a size',
    type: 'number',
    read: readBytes,
    unit: 'bytes',
    hint: 'write a count of bytes, or use a unit, as in 64kB or 2MiB',
  },
  boolean: { noun: 'true or false', type: 'boolean', read: toBoolean, hint: 'yes/no, on/off and 1/0 work too' },
  bigint: { noun: 'an integer', type: 'bigint', read: readBigint },
  date: { noun: 'a date', type: 'date', read: readDate, hint: 'write it as 2030-01-31 or 2030-01-31T09:00:00Z' },
  regexp: { noun: 'a regular expression', type: 'regexp', read: readRegExp },
  any: { noun: 'a value', type: 'unknown', read: asItIs },
  enum: { noun: 'one of', type: 'unknown', read: (value, { choices }) => readChoice(value, choices) },
  list: { noun: 'a list', type: 'list', read: asItIs, textHint: 'as text, write a,b or the JSON ["a","b"]' },
  map: { noun: 'a map', type: 'tree', read: asItIs, textHint: 'as text, write JSON, as in {"key":"value"}' },
  group: {
    noun: 'a group of settings',
    type: 'tree',
    read: asItIs,
    textHint: 'set its keys one by one, or write JSON, as in {"key":"value"}',
  },
  custom: { noun: 'a value', type: 'unknown', read: asItIs },
}

/** A value as the type of a scalar field, or `undefined` if it is none. Text is converted and never guessed at. */
export function readScalar(field: Pick<Field, 'kind' | 'choices'>, value: unknown): unknown {
  return KINDS[field.kind].read(value, field)
}

/** Whether a kind's values are strings. */
export function isTextKind(kind: FieldKind): boolean {
  return KINDS[kind].type === 'string'
}
