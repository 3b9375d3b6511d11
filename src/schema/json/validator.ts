import { format as builtIn, type OutputUnit, type SchemaDraft, validate } from '@cfworker/json-schema'
import { failure } from '../../report/error.js'
import { isTree, mapLeaves } from '../../tree/tree.js'
import { readScalar } from '../kinds.js'
import { isDate } from '../readers.js'
import type { JsonSchemaOptions } from './index.js'
import type { Library } from './library.js'
import type { Subschema } from './node.js'

type Formats = Record<string, ((text: string) => boolean) | undefined>

/** The underlying validator, set up for one schema. It takes only what `asJson` gives. */
export class Validator {
  readonly draft: SchemaDraft
  // The built-in `url` refuses localhost and private addresses, which is where services live.
  private readonly formats: Formats = { url: (text) => readScalar({ kind: 'url' }, text) !== undefined }

  constructor(
    readonly library: Library,
    formats: JsonSchemaOptions['formats'] = {},
  ) {
    const declared = String(isTree(library.root) && library.root.$schema)
    this.draft = /draft-0[34]/.test(declared) ? '4' : /draft-0[67]/.test(declared) ? '7' : '2020-12'
    for (const [name, check] of Object.entries(formats)) {
      if (name !== '__proto__') this.formats[name] = (text) => passes(check, text)
    }
  }

  accepts(value: unknown, schema: Subschema): boolean {
    return this.run(value, schema, true).length === 0
  }

  errorsOf(value: unknown, schema: Subschema): OutputUnit[] {
    return this.run(value, schema, false)
  }

  // The validator has one table of formats for the whole process, so ours are in it only while it runs.
  private run(value: unknown, schema: Subschema, stopsEarly: boolean): OutputUnit[] {
    const table = builtIn as Formats
    const before = Object.keys(this.formats).map((name) => [name, table[name]] as const)
    Object.assign(table, this.formats)
    try {
      return validate(value, schema as never, this.draft, this.library.lookup as never, stopsEarly).errors
    } catch (error) {
      if (!(error instanceof URIError)) throw error
      throw failure({
        code: 'encoding',
        message: 'a key holds half of a surrogate pair, which a JSON Schema cannot check',
      })
    } finally {
      for (const [name, check] of before) {
        if (check) table[name] = check
        else delete table[name]
      }
    }
  }
}

function passes(check: RegExp | ((text: string) => boolean), text: string): boolean {
  try {
    return typeof check === 'function' ? Boolean(check(text)) : text.search(check) >= 0
  } catch {
    return false
  }
}

/** A copy with only the types that the validator knows. It is for judging, and never becomes a value. */
export function asJson(value: unknown): unknown {
  return mapLeaves(value, (leaf) => {
    if (typeof leaf === 'bigint') return Number(leaf)
    if (isDate(leaf)) return leaf.toJSON()
    if (leaf === undefined || leaf === null) return null
    return ['string', 'number', 'boolean'].includes(typeof leaf) ? leaf : {}
  })
}
