// What each library leaves out of the JSON Schema of its input, and how to get at it.
import { isEqual } from '../../tree/diff.js'
import { childOf, isTree } from '../../tree/tree.js'
import { NATIVE_TYPE } from '../json/branch.js'
import type { Node } from '../json/node.js'
import { ANNOTATIONS } from '../json/options.js'
import { hasPart } from './has-part.js'
import type { StandardSchema, Zod } from './types.js'
import * as zodDefaults from './zod-defaults.js'

/** Where a schema has code of its own for text, which is tried before the text is converted. */
export const TAKES_TEXT = 'x-varve-text'

/** Where a schema puts a value of its own in place of one that it refuses. */
export const FALLS_BACK = 'x-varve-fallback'

/** Where a group's default cannot supply the keys that a source leaves out. */
export const WHOLE_DEFAULT = 'x-varve-whole-default'

interface Valibot extends StandardSchema {
  type: string
  default?: unknown
  fallback?: unknown
  entries?: Record<string, Valibot>
  item?: Valibot
  items?: readonly Valibot[]
  rest?: Valibot
  options?: readonly unknown[]
  value?: Valibot
  wrapped?: Valibot
  pipe?: readonly Valibot[]
  metadata?: Node
  description?: string
  title?: string
}

/** What the hooks find beside the document. */
export interface Findings {
  /** zod's defaults of which only a part is an input, each with that part. */
  split: Map<Zod, unknown>
  /** The schema inside valibot's wrapper, without any pipe that follows it. */
  unwrapped?: StandardSchema
}

/** Each library throws at a type that JSON lacks unless told otherwise, and each has a hook to tell us what it was. */
export function libraryOptions(vendor: string, found: Findings): object | undefined {
  if (vendor === 'zod') return { unrepresentable: 'any', override: completeZod.bind(undefined, found) }
  if (vendor === 'valibot') return { errorMode: 'ignore', overrideSchema: completeValibot.bind(undefined, found) }
  if (vendor !== 'arktype') return undefined
  return {
    fallback: {
      default: ({ base }: { base: Node }) => base,
      defaultValue: ({ value }: { value: unknown }) => value,
      date: ({ base }: { base: Node }) => withType(base, 'date'),
      domain: ({ base, domain }: { base: Node; domain: string }) => withType(base, domain),
      proto: ({ base, proto }: { base: Node; proto: unknown }) => withType(base, proto === RegExp && 'regexp'),
    },
  }
}

function completeZod({ split }: Findings, { zodSchema, jsonSchema }: { zodSchema: Zod; jsonSchema: Node }): void {
  const def = zodSchema._zod?.def ?? {}
  if (NATIVE_TYPES.includes(def.type)) jsonSchema[NATIVE_TYPE] = def.type
  if (def.type === 'catch') jsonSchema[FALLS_BACK] = true
  if (def.type === 'default') {
    // One that differs each time, as a random id, is no value that help, documents or a reference could use.
    const [fallback, again] = [def.defaultValue, def.defaultValue]
    if (!isEqual(fallback, again)) delete jsonSchema.default
    if (isTree(fallback) && !isEqual(jsonSchema.default, fallback)) {
      const input = zodDefaults.asInput(zodSchema, fallback, again)
      if (input === undefined) jsonSchema[WHOLE_DEFAULT] = true
      else {
        split.set(zodSchema, input)
        jsonSchema.default = input
        jsonSchema.required &&= jsonSchema.required.filter((key) => !(key in fallback) || key in (input as Node))
      }
    }
  }
  // zod describes neither the pieces of a template nor a transform at the head of a pipe, and so loses their marks.
  if ((def.parts && hasPart(def.parts, isMarkedSecret)) || (def.in && isMarkedSecret(def.in)))
    jsonSchema['x-secret'] ??= true
  if (!def.in || !def.out) return
  annotate(jsonSchema, def.out.meta?.())
  // zod describes `preprocess` by what it gives. It is written for text, which must reach it as it is.
  if (def.in._zod?.def.type === 'transform') {
    if (jsonSchema.type === 'array') jsonSchema.type = ['array', 'string']
    jsonSchema[TAKES_TEXT] = true
  } else if (hasPart(def.out, isMarkedSecret)) jsonSchema['x-secret'] ??= true
}

/** A secret anywhere in what a value is turned into makes the value one. */
function isMarkedSecret(part: unknown): boolean {
  return ((part as Zod)._zod ? (part as Zod).meta?.() : (part as Valibot).metadata)?.['x-secret'] === true
}

function completeValibot(
  found: Findings,
  { valibotSchema, jsonSchema }: { valibotSchema: Valibot; jsonSchema: Node },
): Node {
  const { type, entries = {}, items = [], item, rest, value, default: fallback } = valibotSchema
  // The outermost schema comes last.
  found.unwrapped = valibotSchema
  const node = withType(jsonSchema, type)
  if (type === 'loose_object') node.additionalProperties = true
  if ('fallback' in valibotSchema) node[FALLS_BACK] = true
  // The converter stops at a pipe's first transform, and shows a pipe to this hook only as part of its parent.
  for (const [key, entry] of Object.entries(entries)) completePipe(childOf(node.properties, key), entry)
  for (const [index, each] of items.entries()) completePipe(childOf(node.prefixItems, index), each)
  completePipe(node.items, item ?? rest)
  completePipe(node.additionalProperties, value ?? rest)
  if (typeof fallback === 'function' && !isEqual(fallback(), fallback())) delete node.default
  return node
}

function completePipe(node: unknown, schema: Valibot | undefined): void {
  if (!isTree(node) || !schema) return
  for (const inner of [schema.wrapped, ...(schema.options ?? [])])
    if (isTree(inner)) completePipe(node, inner as unknown as Valibot)
  const steps = schema.pipe ?? []
  for (const step of steps) {
    completePipe(node, step)
    annotate(node, step.metadata ?? { description: step.description, title: step.title })
  }
  if (hasPart(steps.slice(1), isMarkedSecret)) node['x-secret'] ??= true
}

function annotate(node: Node, said: Node = {}): void {
  for (const keyword of [...Object.keys(ANNOTATIONS), 'errorMessage', 'writeOnly']) {
    if (said[keyword] !== undefined) node[keyword] ??= said[keyword]
  }
}

const NATIVE_TYPES: readonly unknown[] = ['date', 'bigint', 'regexp']

function withType(node: Node, type: unknown): Node {
  return NATIVE_TYPES.includes(type) ? { ...node, [NATIVE_TYPE]: type } : { ...node }
}
