import { dereference } from '@cfworker/json-schema'
import { builtin } from '../../platform/builtin.js'
import { ConfigError, isConfigError, messageOf } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { maskUrls } from '../../report/mask.js'
import type { Segment } from '../../tree/path.js'
import { isTree, mapLeaves } from '../../tree/tree.js'
import type { SchemaContext } from '../schema.js'
import type { JsonSchemaOptions } from './index.js'
import { roundLargeIntegers } from './large-integers.js'
import type { Node, Subschema } from './node.js'

type Given = object | boolean | string

interface Document extends Omit<ReturnType<SchemaContext['readFile']>, 'values'> {
  root: Subschema
  /** The file, as a URL. */
  file?: URL
}

interface Home {
  document: Document
  path: Segment[]
}

/** A schema's documents. Each is read when a `$ref` first names it: from `refs` or from a file, and from nowhere else. */
export class Library {
  /** Every schema by its URI, as the validator wants them. */
  readonly lookup: Record<string, Subschema> = Object.create(null)
  readonly documents: Document[] = []
  readonly root: Subschema
  private readonly unread: Map<string, Given>
  private readonly folder: URL
  private homes?: Map<unknown, Home>

  constructor(
    given: Given,
    refs: JsonSchemaOptions['refs'],
    private readonly context: SchemaContext,
  ) {
    this.folder = builtin('node:url').pathToFileURL(`${context.cwd}/`)
    this.unread = new Map(Object.entries(refs ?? {}))
    this.root = this.add(given)
  }

  /** What a node's `$ref` points at, if it is to be found. */
  readonly resolve = (node: Node): Subschema | undefined => {
    const uri = node.__absolute_ref__ as string | undefined
    if (uri === undefined) return undefined
    const [address = ''] = uri.split('#')
    if (this.lookup[uri] === undefined && this.lookup[address] === undefined) this.find(address, node)
    return this.lookup[uri]
  }

  /** The issue for a fault in a node, with its place in its file. */
  fault(node: Node, keyword: string, message: string, hint?: string): Issue {
    const { document, path = [] } = this.homeOf(node) ?? {}
    const origin = document?.locate?.([...path, keyword])
    const pointer = ['#', ...path].join('/')
    return {
      code: 'schema',
      path: '',
      message: `the schema at ${pointer} ${message}`,
      ...(origin && { origin }),
      ...(hint && { hint }),
    }
  }

  private find(address: string, node: Node): void {
    const [written = ''] = (node.$ref as string).split('#')
    for (const [name, given] of this.unread) {
      if (name.replace(/#$/, '') !== written && name.replace(/#$/, '') !== address) continue
      this.add(given, address)
      return
    }
    // A document in `refs` also answers to its own `$id`.
    for (const [name, given] of this.unread) {
      const id = (given as Node).$id
      if (typeof id === 'string' && id.replace(/#$/, '') === address) this.add(given, address)
      else if (typeof given === 'string' && URL.canParse(name) === false) this.add(given)
      else continue
      this.unread.delete(name)
      if (this.lookup[address] !== undefined) return
    }
    // An `$id` may give a file a web address; its neighbours are still the files beside it.
    const file = new URL(written, this.homeOf(node)?.document.file ?? this.folder)
    if (file.protocol !== 'file:' || file.host !== '') return
    const path = builtin('node:url').fileURLToPath(file)
    if (builtin('node:fs').statSync(path, { throwIfNoEntry: false })?.isFile()) this.add(path, address)
  }

  private add(given: Given, address?: string): Subschema {
    const { values, ...read } = typeof given === 'string' ? this.read(given) : { values: given, file: undefined }
    const base = new URL(address ?? read.file ?? new URL('schema', this.folder))
    try {
      if (!isTree(values) && typeof values !== 'boolean')
        throw new Error('it is not a plain object, nor the path of a file')
      // The validator writes on the nodes, so it gets a copy.
      const root = mapLeaves(values, (leaf) => leaf) as Subschema
      roundLargeIntegers(root)
      this.documents.push({ ...read, root })
      this.homes = undefined
      const found = dereference(root as never, Object.create(null), base) as Record<string, Subschema>
      const [own = base.href] = typeof root === 'object' ? String(root.__absolute_uri__).split('#') : []
      for (const uri of Object.keys(found)) {
        this.lookup[uri] ??= found[uri] as Subschema
        // A document answers to the address that it was read from, whatever its `$id`.
        if (own !== base.href && (uri === own || uri.startsWith(`${own}#`)))
          this.lookup[base.href + uri.slice(own.length)] ??= found[uri] as Subschema
      }
      return root
    } catch (error) {
      const reason = error instanceof RangeError ? 'it contains itself; use $ref for that' : maskUrls(messageOf(error))
      const origin = 'locate' in read ? read.locate?.([]) : undefined
      throw new ConfigError([
        { code: 'schema', path: '', message: `the JSON Schema cannot be used: ${reason}`, ...(origin && { origin }) },
      ])
    }
  }

  private read(path: string): ReturnType<SchemaContext['readFile']> & { file: URL } {
    try {
      const read = this.context.readFile(path)
      const absolute = builtin('node:path').resolve(this.context.cwd, path)
      const file = builtin('node:url').pathToFileURL(absolute)
      return { values: read.values, locate: (at) => read.locate?.(at), audit: () => read.audit?.() ?? [], file }
    } catch (error) {
      if (!isConfigError(error)) throw error
      const blamed = ({ hint, ...issue }: Issue): Issue => ({
        ...issue,
        code: 'schema',
        message: `the schema cannot be read: ${issue.message}`,
        ...(issue.code !== 'source' && hint && { hint }),
      })
      throw new ConfigError(error.issues.map(blamed))
    }
  }

  private homeOf(node: Node): Home | undefined {
    if (this.homes) return this.homes.get(node)
    const homes = new Map<unknown, Home>()
    const visit = (value: unknown, document: Document, path: Segment[]): void => {
      if (!isTree(value) && !Array.isArray(value)) return
      homes.set(value, { document, path })
      for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value))
        visit(child, document, [...path, key])
    }
    for (const document of this.documents) visit(document.root, document, [])
    this.homes = homes
    return homes.get(node)
  }
}
