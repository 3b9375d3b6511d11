import type { DocumentOptions } from '../formats/format.js'
import { editDocument, formatOfName, readDocument } from '../formats/index.js'
import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import type { Origin } from '../report/issue.js'
import type { Layer, SourceContext } from '../sources/source.js'
import { asVariables } from '../sources/variables/layer.js'
import { mapLeaves, type Tree } from '../tree/tree.js'
import type { RemoteDocumentOptions } from './options.js'
import type { Call, Store } from './store.js'

/** A document as a store gave it. */
export interface Fetched {
  bytes: Buffer
  /** What tells this version from others, such as an ETag. */
  version: string | undefined
  contentType?: string | undefined
  /** The write that made it and the version that this replaced, where the store keeps them. */
  write?: { id: string; replaced: string | undefined } | undefined
}

/** `'absent'` stands for a document that is not there. */
export type Held<Document> = Document | 'absent'

/** A store that holds one document. */
interface DocumentStore<Document extends Fetched> {
  origin: Origin
  /** The path or key, whose extension may tell the format. */
  fileName: string
  /** What to say when the document is not there. */
  absence: string
  /** Gives `known` itself if the store says that it is still current. */
  get(known: Document | undefined, call: Call): Promise<Held<Document>>
  /** Replaces `base`, or creates the document if there was none. Gives false if someone else came first. */
  put?(base: Document | undefined, bytes: Buffer, call: Call, writeId: string): Promise<boolean>
}

const MEDIA_TYPES = /[/+-](json5|jsonc|json|yaml|toml)\s*(?:;|$)/i

/** The parts of a store that follow from getting and putting one document. */
export function documentStore<Document extends Fetched>(
  { origin, fileName, absence, get, put }: DocumentStore<Document>,
  { format, encoding, optional, interpolate }: RemoteDocumentOptions,
  context: SourceContext,
): Omit<Store<Held<Document>>, 'poll'> {
  const { parsers, limits } = context
  let reads = 0
  const optionsFor = (document: Document | undefined): DocumentOptions => {
    const byType = document ? MEDIA_TYPES.exec(document.contentType ?? '')?.[1]?.toLowerCase() : 'json'
    return {
      format: format?.replace(/^\./, '') ?? formatOfName(fileName, parsers) ?? byType,
      encoding,
      parsers,
      limits,
      origin,
    }
  }
  const layerOf = (bytes: Uint8Array, reading: DocumentOptions): Layer => {
    const { variables, ...layer } = readDocument(bytes, reading)
    if (!variables) return { ...layer, interpolate }
    // The values of a .env text are templates, which need their escapes only if they are to be expanded.
    const values = interpolate ? layer.values : mapLeaves(layer.values, (text) => String(text).replaceAll('$${', '${'))
    return asVariables(
      { ...layer, name: origin.source, values: values as Tree, interpolate, isRemote: true },
      {},
      context,
    )
  }
  return {
    origin,
    blank: () => layerOf(new Uint8Array(), optionsFor(undefined)),
    async read(snapshot, call) {
      const revision = ++reads
      const known = present(snapshot?.content)
      const content = await get(known, call)
      if (!known || content === 'absent' || !isSame(known, content)) return { revision, content }
      // Some servers have no ETags, and some give a new one for the same bytes.
      return { revision, content: Object.assign(known, { version: content.version }) }
    },
    layerOf(content) {
      if (content !== 'absent') return layerOf(content.bytes, optionsFor(content))
      if (optional || context.optional) return undefined
      throw failure({ code: 'source', message: absence, origin, hint: 'create it, or pass optional: true' })
    },
    prepare({ content }, edits) {
      const base = present(content)
      const bytes = Buffer.from(editDocument(base?.bytes, edits, optionsFor(base)))
      if (!put || base?.bytes.equals(bytes)) return undefined
      const id = builtin('node:crypto').randomUUID()
      return {
        values: layerOf(bytes, optionsFor(base)).values,
        swap: (call) => put(base, bytes, call, id),
        // Only one write can replace a version. Equal values prove nothing: two that count up both write the same.
        wasBeaten(later) {
          const write = present(later.content)?.write
          return write !== undefined && write.id !== id && write.replaced === base?.version
        },
      }
    },
  }
}

function present<Document>(content: Held<Document> | undefined): Document | undefined {
  return content === 'absent' ? undefined : content
}

function isSame(one: Fetched, other: Fetched): boolean {
  return one === other || (one.contentType === other.contentType && one.bytes.equals(other.bytes))
}
