import { failure, messageOf } from '../../report/error.js'
import { childOf } from '../../tree/tree.js'
import type { Node, Resolve, Subschema } from '../json/node.js'
import { type Findings, libraryOptions } from './libraries.js'
import type { StandardSchema } from './types.js'
import * as zodDefaults from './zod-defaults.js'

type Converter = { input(options: { target: string; libraryOptions?: object }): Node }

const WAYS: Record<string, string> = {
  valibot: 'wrap it in toStandardJsonSchema, from @valibot/to-json-schema',
  zod: "use zod 4.2 or later, imported from 'zod' and not 'zod/mini'",
  arktype: 'use arktype 2.1.28 or later',
}

interface Description {
  /** The JSON Schema of what the schema takes, which is how its keys become known. */
  document: Node
  resolve: Resolve
  /** The schema to run. */
  spec: StandardSchema
  /** The schema in which to look for those of the keys. */
  outline: StandardSchema
}

export function describe(spec: StandardSchema): Description {
  const { vendor, jsonSchema } = spec['~standard'] as { vendor: string; jsonSchema?: Converter }
  if (typeof jsonSchema?.input !== 'function') {
    throw failure({
      code: 'schema',
      message: `the ${vendor} schema does not offer ~standard.jsonSchema, so its keys cannot be known`,
      hint: WAYS[vendor] ?? 'convert it to a JSON Schema, and give that to jsonSchema(...)',
    })
  }
  try {
    const found: Findings = { split: new Map() }
    const document = jsonSchema.input({ target: 'draft-2020-12', libraryOptions: libraryOptions(vendor, found) })
    return {
      document,
      resolve: (node) => targetOf(node.$ref as string, document),
      spec: found.split.size > 0 ? zodDefaults.withSplitDefaults(spec, found.split) : spec,
      outline: found.unwrapped ?? spec,
    }
  } catch (error) {
    const message = `the ${vendor} schema cannot describe its keys: ${messageOf(error)}`
    throw failure({
      code: 'schema',
      message,
      ...(/BigInt/.test(message) && { hint: 'zod 4.6 can describe a bigint default' }),
    })
  }
}

function targetOf(ref: string, root: Node): Subschema | undefined {
  if (!/^#(\/|$)/.test(ref)) return undefined
  const keys = ref.split('/').slice(1)
  const step = (parent: unknown, key: string) => childOf(parent, key) ?? childOf(parent, unescaped(key))
  return keys.reduce(step, root) as Subschema | undefined
}

function unescaped(key: string): string {
  const text = key.replaceAll('~1', '/').replaceAll('~0', '~')
  try {
    return decodeURIComponent(text)
  } catch {
    // Not every library escapes a percent sign in a name.
    return text
  }
}
