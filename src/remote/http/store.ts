import type { IncomingMessage } from 'node:http'
import type { Origin } from '../../report/issue.js'
import type { SourceContext } from '../../sources/source.js'
import { type Answer, readConfirmed } from '../confirm.js'
import { findCharset, parseCodings, unpack } from '../content.js'
import { documentStore, type Fetched, type Held } from '../document.js'
import { StoreError, sizeFailure } from '../errors.js'
import { readBody } from '../request.js'
import type { Call, Store } from '../store.js'
import { EtagCache } from './etags.js'
import type { HttpOptions } from './index.js'
import { createRequester } from './redirects.js'
import { refusal } from './refusal.js'

type Download = Fetched & Answer

export function openHttp(
  url: URL | undefined,
  origin: Origin,
  options: HttpOptions,
  context: SourceContext,
): Store<Held<Fetched>> {
  if (!url) throw new StoreError('the address is not a URL', { hint: 'give one that starts with https:// or http://' })
  const request = createRequester(url, origin, options, context)
  const etags = new EtagCache<Download>()

  const download = async (call: Call): Promise<Held<Download>> => {
    const held = etags.take()
    const { response, address } = await request((to) => (to === held?.address ? held.etag : undefined), call)
    try {
      const { statusCode } = response
      if (statusCode === 304 && address === held?.address) return held.document
      if (statusCode === 404 || statusCode === 410) return 'absent'
      if (statusCode !== 200 && statusCode !== 203) throw refusal(response)
      const document = await readDocument(response, context.limits.size, () => sizeFailure(context.limits, origin))
      etags.keep(address, response.headers, document)
      return document
    } finally {
      response.destroy()
    }
  }
  const get = (known: Fetched | undefined, call: Call) => readConfirmed(() => download(call), known?.bytes)
  const absence = 'the server has no such document (404)'
  return { ...documentStore({ origin, fileName: url.pathname, absence, get }, options, context), poll: 30_000 }
}

async function readDocument(response: IncomingMessage, most: number, tooLarge: () => Error): Promise<Download> {
  const { 'content-length': length, 'content-type': contentType, ...headers } = response.headers
  if (Number(length) > most) throw tooLarge()
  const body = await readBody(response, most, tooLarge)
  const bytes = unpack(body, parseCodings(headers['content-encoding']), most, tooLarge)
  if (isWebPage(bytes, contentType)) {
    throw new StoreError('the server answered with an HTML page', {
      hint: 'check the address; a proxy or a login page may be answering in its place',
    })
  }
  const isFramed = length !== undefined || /chunked\s*$/i.test(headers['transfer-encoding'] ?? '')
  return { bytes, isFramed, version: headers.etag, contentType, encoding: findCharset(bytes, contentType) }
}

/** Many servers label any text as HTML, so the body decides. */
function isWebPage(bytes: Buffer, contentType = ''): boolean {
  const start = bytes.toString('utf8', 0, 256).trimStart()
  return /^<(!doctype html|html)/i.test(start) || (start.startsWith('<') && /^text\/html/i.test(contentType))
}
