import type { IncomingHttpHeaders } from 'node:http'
import type { Answer } from '../confirm.js'

interface Entry<Document> {
  /** The URL that gave the ETag, after redirects. At any other, the same ETag may stand for another document. */
  address: string
  etag: string
  document: Document
  usesLeft: number
}

// File servers make an ETag of a file's size and its time in whole seconds. A second write in that second keeps it, and
// so does a release whose files all have one fixed time, as from Nix or a reproducible build.
const SETTLED_AFTER = 2000
const USES_OF_A_FILES_ETAG = 9

/** The last document that came with an ETag, for as long as that can be trusted to change with it. */
export class EtagCache<Document extends Answer> {
  private entry: Entry<Document> | undefined

  /** What the next request may ask with. */
  take(): Entry<Document> | undefined {
    return this.entry && this.entry.usesLeft-- > 0 ? this.entry : undefined
  }

  keep(address: string, { etag, date = '', 'last-modified': modified }: IncomingHttpHeaders, document: Document): void {
    const isSettling = Math.abs(Date.parse(date) - Date.parse(modified ?? '')) < SETTLED_AFTER
    const usesLeft = modified ? USES_OF_A_FILES_ETAG : Number.POSITIVE_INFINITY
    // An unframed body may have been cut twice at the same place, and its ETag would make that last.
    this.entry = etag && document.isFramed && !isSettling ? { address, etag, document, usesLeft } : undefined
  }
}
