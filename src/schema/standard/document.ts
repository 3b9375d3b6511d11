import { builtin } from '../../platform/builtin.js'
import { failure, messageOf } from '../../report/error.js'
import { childOf } from '../../tree/tree.js'
import type { Node, Resolve, Subschema } from '../json/node.js'
import { LIBRARY_OPTIONS } from './libraries.js'
import type { StandardSchema } from './types.js'

type Converter = { input(options: { target: string; libraryOptions?: object }): Node }

const WAYS: Record<string, string> = {
  valibot: 'wrap it in toStandardJsonSchema, from @valibot/to-json-schema',
  zod: "use zod 4.2 or later, imported from 'zod' and not 'zod/mini'",
  arktype: 'use arktype 2.1.28 or later',
}

/** The JSON Schema of what a Standard Schema takes, which is how its keys become known. */
export function documentOf({ '~standard': standard }: StandardSchema): { root: Node; resolve: Resolve } {
  const { vendor, jsonSchema } = standard as typeof standard & { jsonSchema?: Converter }
  if (typeof jsonSchema?.input !== 'function') {
    throw failure({
      code: 'schema',
      message: `the ${vendor} schema does not offer ~standard.jsonSchema, so its keys cannot be known`,
      hint: WAYS[vendor] ?? 'convert it to a JSON Schema, and give that to jsonSchema(...)',
    })
  }
  try {
    const root = jsonSchema.input({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS[vendor] })
    return { root, resolve: (node) => targetOf(node.$ref as string, root) }
  } catch (error) {
    throw failure({ code: 'schema', message: `the ${vendor} schema cannot describe its keys: ${messageOf(error)}` })
  }
}

function targetOf(ref: string, root: Node): Subschema | undefined {
  if (!/^#(\/|$)/.test(ref)) return undefined
  const keys = ref.split('/').slice(1)
  const step = (parent: unknown, key: string) => childOf(parent, key) ?? childOf(parent, unescaped(key))
  return keys.reduce(step, root) as Subschema | undefined
}

function unescaped(key: string): string {
  return builtin('node:querystring').unescape(key).replaceAll('~1', '/').replaceAll('~0', '~')
}
