import { isTree } from '../../tree/tree.js'

type Rule = [wanted: string, holds: (value: unknown) => boolean]

const TYPES: readonly unknown[] = ['string', 'number', 'integer', 'boolean', 'object', 'array', 'null', 'any']

const isType = (value: unknown) => TYPES.includes(value)
const isString = (value: unknown) => typeof value === 'string'
const isBoolean = (value: unknown) => typeof value === 'boolean'
const isNumber = (value: unknown) => typeof value === 'number'
const isSchema = (value: unknown) => isTree(value) || isBoolean(value)
const listOf = (holds: Rule[1]) => (value: unknown) => Array.isArray(value) && value.every(holds)
const mapOf = (holds: Rule[1]) => (value: unknown) => isTree(value) && Object.values(value).every(holds)

function isPattern(value: unknown): boolean {
  try {
    return isString(value) && Boolean(new RegExp(value as string, 'u'))
  } catch {
    return false
  }
}

const RULES: Record<string, Rule> = {
  type: [`one of ${TYPES.slice(0, -1).join(', ')}`, (value) => isType(value) || listOf(isType)(value)],
  enum: ['a list', Array.isArray],
  required: ['a list of keys, true or false', (value) => isBoolean(value) || listOf(isString)(value)],
  pattern: ['a regular expression that is valid with the u flag', isPattern],
  patternProperties: [
    'an object of schemas whose keys are regular expressions, valid with the u flag',
    (value) => mapOf(isSchema)(value) && Object.keys(value as object).every(isPattern),
  ],
  items: ['a schema, or a list of them', (value) => isSchema(value) || listOf(isSchema)(value)],
  dependencies: ['an object of schemas or lists of keys', mapOf((value) => isSchema(value) || listOf(isString)(value))],
  dependentRequired: ['an object of lists of keys', mapOf(listOf(isString))],
  errorMessage: ['text, or an object of texts by keyword', (value) => isString(value) || isTree(value)],
  'x-visible-if': ['an object of values by path', isTree],
  'x-widget': ['slider, radio or textarea', (value) => ['slider', 'radio', 'textarea'].includes(value as string)],
  'properties dependentSchemas': ['an object of schemas', mapOf(isSchema)],
  'allOf anyOf oneOf prefixItems': ['a list of schemas', listOf(isSchema)],
  'additionalProperties unevaluatedProperties propertyNames additionalItems unevaluatedItems contains not if then else':
    ['a schema', isSchema],
  'minimum maximum multipleOf minLength maxLength minItems maxItems minProperties maxProperties minContains maxContains':
    ['a number', isNumber],
  'exclusiveMinimum exclusiveMaximum': ['a number', (value) => isNumber(value) || isBoolean(value)],
  '$ref format title description x-section x-placeholder': ['text', isString],
  'uniqueItems x-secret x-restart x-hidden x-read-only': ['true or false', isBoolean],
  'x-env x-flag': ['a name, a list of names, or false', (value) => value === false || [value].flat().every(isString)],
}

const BY_KEYWORD = new Map(
  Object.entries(RULES).flatMap(([names, rule]) => names.split(' ').map((name) => [name, rule] as const)),
)

/** What a keyword's value should have been, if it is not that. */
export function wantedOf(keyword: string, value: unknown): string | undefined {
  const rule = BY_KEYWORD.get(keyword)
  return rule && value !== undefined && !rule[1](value) ? rule[0] : undefined
}
