import type { DocumentOptions } from '../formats/format.js'
import { editDocument, formatOfName, readDocument } from '../formats/index.js'
import { builtin } from '../platform/builtin.js'
import { failure } from '../report/error.js'
import type { Origin } from '../report/issue.js'
import type { Revision } from '../sources/fleet.js'
import type { Layer, SourceContext } from '../sources/source.js'
import { asVariables } from '../sources/variables/layer.js'
import { mapLeaves, type Tree } from '../tree/tree.js'
import { StoreError } from './errors.js'
import type { RemoteDocumentOptions } from './options.js'
import type { Call, JournalWrite, Snapshot, Store } from './store.js'

/** A document as a store gave it. */
export interface Fetched {
  bytes: Buffer
  /** What tells this version from others, such as an ETag. */
  version: string | undefined
  contentType?: string | undefined
  /** The encoding that the store names, where the bytes need it. */
  encoding?: string | undefined
  /** The write that made it and the version that this replaced, where the store keeps them. */
  write?: { id: string; replaced: string | undefined } | undefined
}

/** `'absent'` stands for a document that is not there. */
export type Held<Document> = Document | 'absent'

/** A place that holds one document. */
interface DocumentPlace<Document extends Fetched> {
  origin: Origin
  /** The path or key, whose extension may tell the format. */
  fileName: string
  /** What to say when the document is not there. */
  absence: string
  /** Replaces `base`, or creates the document if there was none. Gives false if someone else came first. */
  put?(base: Document | undefined, bytes: Buffer, call: Call, writeId: string, swap: Swap): Promise<boolean>
}

/** What a store that counts its revisions needs to know of a write. */
export interface Swap {
  /** The revision that was read, and the one to make. */
  from: Revision
  to: number | undefined
  journal: JournalWrite | undefined
}

/** Gives `known` itself if the store says that it is still current. */
type Get<Document> = (known: Document | undefined, call: Call) => Promise<Held<Document>>

const MEDIA_TYPES = /[/+-](json5|jsonc|json|yaml|toml)\s*(?:;|$)/i

/** The parts of a store that follow from getting and putting one document. */
export function documentStore<Document extends Fetched>(
  place: DocumentPlace<Document> & { get: Get<Document> },
  options: RemoteDocumentOptions,
  context: SourceContext,
): Omit<Store<Held<Document>>, 'poll'> {
  let reads = 0
  const read = async (snapshot: Snapshot<Held<Document>> | undefined, call: Call) => {
    const sequence = ++reads
    const known = present(snapshot?.content)
    const content = await place.get(known, call)
    if (content === 'absent') return { sequence, content, revision: 0, state: '' }
    if (snapshot && known && isSame(known, content)) {
      // Some servers have no ETags, and some give a new one for the same bytes.
      return { ...snapshot, sequence, content: Object.assign(known, { version: content.version }) }
    }
    const state =
      content.version ?? builtin('node:crypto').createHash('sha1').update(content.bytes).digest('hex').slice(0, 12)
    return { sequence, content, revision: state, state }
  }
  return { ...documentParts(place, options, context), read }
}

/** The same, for a store that makes its own snapshots. */
export function documentParts<Document extends Fetched>(
  { origin, fileName, absence, put }: DocumentPlace<Document>,
  { format, encoding, optional, create, interpolate }: RemoteDocumentOptions,
  context: SourceContext,
): Omit<Store<Held<Document>>, 'poll' | 'read'> {
  const { parsers, limits } = context
  const mayBeAbsent = optional || create || context.optional
  if (create && !put) throw new StoreError('create needs a source that can be saved to', { hint: 'use optional: true' })
  const optionsFor = (document: Document | undefined): DocumentOptions => {
    const byType = document ? MEDIA_TYPES.exec(document.contentType ?? '')?.[1]?.toLowerCase() : 'json'
    return {
      format: format?.replace(/^\./, '') ?? formatOfName(fileName, parsers) ?? byType,
      encoding: encoding ?? document?.encoding,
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
    isEmpty: (content) => content === 'absent',
    async findLoss(_last, { content }) {
      if (content !== 'absent' || !mayBeAbsent) return undefined
      const message = `the document has vanished: ${absence}`
      if (create) throw new StoreError(message, { hint: 'restore it; for no settings, store an empty one' })
      const hint = 'Its values are no longer used. With create in place of optional, they would stay'
      return { code: 'source', path: '', message, origin, ...(optional && put && { hint }) }
    },
    layerOf(content) {
      if (content !== 'absent') return layerOf(content.bytes, optionsFor(content))
      if (mayBeAbsent) return undefined
      const hint = put ? 'create it, or pass create: true to let save make it' : 'create it, or pass optional: true'
      throw failure({ code: 'source', message: absence, origin, hint })
    },
    prepare({ content, revision: from }, edits) {
      const base = present(content)
      const bytes = Buffer.from(editDocument(base?.bytes, edits, optionsFor(base)))
      if (!put || base?.bytes.equals(bytes)) return undefined
      const id = builtin('node:crypto').randomUUID()
      return {
        layer: layerOf(bytes, optionsFor(base)),
        async swap(call, journal) {
          const to = journal?.revision ?? (typeof from === 'number' ? from + 1 : undefined)
          return (await put(base, bytes, call, id, { from, to, journal })) && { revision: to }
        },
        // Only one write can replace a version. Equal values prove nothing: two that count up both write the same.
        wasBeaten(later) {
          const write = present(later.content)?.write
          return write !== undefined && write.id !== id && write.replaced === base?.version
        },
      }
    },
  }
}

export function present<Document>(content: Held<Document> | undefined): Document | undefined {
  return content === 'absent' ? undefined : content
}

function isSame(one: Fetched, other: Fetched): boolean {
  return one === other || (one.contentType === other.contentType && one.bytes.equals(other.bytes))
}
