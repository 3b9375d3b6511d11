import type { Field, FieldKind } from './field.js'
import { KINDS } from './kinds.js'

type Cause = [pattern: RegExp, hint: string]

/** What is left around a value, whatever its kind. Each counts only if the value fits without it. */
const WRAPPINGS: Cause[] = [
  [/^["'\u201C\u2018]|["'\u201D\u2019]$/g, 'remove the quotes, which count as part of the value'],
  [/\s+[#;].*/s, 'give the comment its own line; it counts as part of the value'],
  [/^[\s\u200B]+|[\s\u200B]+$/g, 'remove the space or line break at its start or end'],
  [/[,;]$/, 'remove the comma or semicolon at its end'],
]

const PLACEHOLDER: Cause = [
  /\$[{(]|^\$\w|\{\{|^%\w+%$|^<(no value|nil)>$/,
  'it holds a placeholder that nothing has filled in',
]
const SEPARATORS: Cause = [
  /^\d+([,' ]\d+)+(\.\d+)? *[a-z]*$/i,
  'write a decimal point as a dot, and nothing between thousands',
]
const NEGATIVE: Cause = [/^-\d/, 'it cannot be negative']
const BROKEN_JSON: Cause[] = [
  [/^map\[/, 'that is how Helm prints a map: use toJson'],
  [/^\s*[[{].*[\]}]\s*$/s, 'as JSON it needs double quotes around each key and text; a shell may have taken them away'],
]

const CAUSES: Partial<Record<FieldKind, Cause[]>> = {
  url: [
    [/^[^/]*\/\/[^/?#@]*:[^@]*[/?#][^@]*@/, 'in a password, write / as %2F, ? as %3F and # as %23'],
    [/^[\w+.-]+:\/\/([^/]*@)?([/:?]|$)/, 'it has no host'],
    [/^[\w+.-]+:\/\/([^/]*@)?[^/:[]*:[^/:]*(\/|$)/, 'its port must be a number up to 65535'],
    [/^[\w+.-]+:\/\//, 'its host is malformed; an IPv6 address needs [ and ]'],
  ],
  port: [
    [
      /^(tcp|udp):\/\//,
      'Kubernetes and Docker set a variable like this for each service: set it yourself, or rename the service',
    ],
    [/[:/]/, 'give the number alone'],
  ],
  ip: [[/\/\d+$|^[\d.]+:\d+$|^\[/, 'give the address alone, with no range, port or brackets']],
  email: [[/[<,]/, 'give one address alone, with no name']],
  int: [SEPARATORS],
  number: [SEPARATORS],
  bytes: [NEGATIVE, SEPARATORS],
  duration: [
    NEGATIVE,
    SEPARATORS,
    [/\d *(M|mo|months?|y|years?)$/, 'months and years vary in length: use d or w, or m for minutes'],
  ],
  date: [[/^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?Z?)?$/, 'there is no such day or time']],
  list: BROKEN_JSON,
  map: BROKEN_JSON,
  group: BROKEN_JSON,
}

/** How to mend a value that a field has refused: by its cause where that can be seen, and else by the field's kind. */
export function hintFor(field: Field, given: unknown): string | undefined {
  const { type, read, hint, textHint } = KINDS[field.kind]
  const isScalar = type !== 'list' && type !== 'tree'
  const fits = (value: unknown) => (isScalar ? read(value, field) !== undefined : /^[[{]/.test(String(value)))
  // It is of the right kind, and breaks a bound that the message gives.
  if (isScalar && fits(given)) return undefined
  if (typeof given === 'object') return hint
  // Some of the patterns take time in the square of the length.
  const text = String(given).length > 1000 ? '' : String(given)
  const wrapping = WRAPPINGS.find(([pattern]) => text.search(pattern) >= 0 && fits(text.replace(pattern, '')))
  const cause = wrapping ?? [PLACEHOLDER, ...(CAUSES[field.kind] ?? [])].find(([pattern]) => pattern.test(text))
  return cause?.[1] ?? hint ?? (typeof given === 'string' ? textHint : undefined)
}
