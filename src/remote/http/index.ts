import { maskCertainUrls } from '../../report/mask.js'
import { checkOptionNames } from '../../report/options.js'
import type { Source } from '../../sources/source.js'
import { DOCUMENT_OPTIONS, type RemoteDocumentOptions, type TlsOptions } from '../options.js'
import { remoteSource } from '../source.js'
import * as store from './store.js'

type Headers = Readonly<Record<string, string | undefined>>

export interface HttpOptions extends Omit<RemoteDocumentOptions, 'create'> {
  /** Sent to the URL's own origin only. A function is called for each request, which suits tokens that expire. */
  headers?: Headers | (() => Headers | Promise<Headers>)
  tls?: TlsOptions
}

/** A document at an HTTP or HTTPS address. Under `watch` it is polled with its ETag. It cannot be saved to. */
export function fromHttp(url: string | URL, options: HttpOptions = {}): Source {
  checkOptionNames('fromHttp', options, [...DOCUMENT_OPTIONS, 'headers', 'tls'])
  const parsed = URL.canParse(String(url)) ? new URL(url) : undefined
  const target = parsed && /^https?:$/.test(parsed.protocol) ? parsed : undefined
  // Any query parameter may be a signature or a token, so none is shown.
  const shown = target ? target.origin + target.pathname : 'http'
  const name = options.name ?? shown
  return remoteSource({
    name,
    identity: maskCertainUrls(shown + (target?.search ?? '')),
    writable: false,
    options,
    open(context) {
      return store.openHttp(target, { source: name, url: shown }, options, context)
    },
  })
}
