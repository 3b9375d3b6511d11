import type { IncomingMessage } from 'node:http'
import { builtin } from '../../platform/builtin.js'
import type { Origin } from '../../report/issue.js'
import type { SourceContext } from '../../sources/source.js'
import { documentStore, type Fetched, type Held } from '../document.js'
import { isTransientStatus, StoreError, sizeFailure } from '../errors.js'
import { readBody, send } from '../request.js'
import type { Call, Store } from '../store.js'
import type { HttpOptions } from './index.js'

const REDIRECTS = new Set([301, 302, 303, 307, 308])
const MOST_REDIRECTS = 5
// A mistaken header must not keep a fleet from its settings for good.
const LONGEST_RETRY_AFTER = 3_600_000

export function openHttp(
  url: URL | undefined,
  origin: Origin,
  options: HttpOptions,
  context: SourceContext,
): Store<Held<Fetched>> {
  if (!url) throw new StoreError('the address is not a URL', { hint: 'give one that starts with https:// or http://' })
  const get = async (known: Fetched | undefined, call: Call): Promise<Held<Fetched>> => {
    const response = await request(url, options, known?.version, call)
    try {
      const { statusCode, headers } = response
      if (statusCode === 304 && known) return known
      if (statusCode === 404 || statusCode === 410) return 'absent'
      if (statusCode !== 200 && statusCode !== 203) throw refusal(response)
      const bytes = await readContent(response, context.limits.size, () => sizeFailure(context.limits, origin))
      return { bytes, version: headers.etag, contentType: headers['content-type'] }
    } finally {
      response.destroy()
    }
  }
  const absence = 'the server has no such document (404)'
  return { ...documentStore({ origin, fileName: url.pathname, absence, get }, options, context), poll: 30_000 }
}

/** Follows redirects. Once one leaves the origin, the user's headers and client certificate stay behind. */
async function request(
  start: URL,
  options: HttpOptions,
  etag: string | undefined,
  call: Call,
): Promise<IncomingMessage> {
  const common = {
    accept: 'application/json, application/yaml, application/toml, */*;q=0.5',
    'accept-encoding': 'gzip',
    // Polls are far apart, and a fleet's idle connections would weigh on the server.
    connection: 'close',
    ...(etag && { 'if-none-match': etag }),
  }
  let headers: Record<string, string> = { ...common, ...(await ownHeaders(options)) }
  let tls = options.tls
  for (let url = start, hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const response = await send(url, { headers, tls, signal: call.signal })
    const { location } = response.headers
    if (!REDIRECTS.has(response.statusCode ?? 0) || location === undefined) return response
    response.destroy()
    const next = redirectTarget(location, url)
    if (next.origin === url.origin) Object.assign(next, { username: url.username, password: url.password })
    else [headers, tls] = [common, { ca: tls?.ca }]
    url = next
  }
  throw new StoreError(`the server redirected more than ${MOST_REDIRECTS} times`)
}

async function ownHeaders({ headers = {} }: HttpOptions): Promise<Record<string, string>> {
  const given = typeof headers === 'function' ? await headers() : headers
  // A `Headers` object has no keys of its own, and would otherwise be sent as nothing.
  const entries = Symbol.iterator in given ? [...(given as never as [])] : Object.entries(given)
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Record<string, string>
}

function redirectTarget(location: string, from: URL): URL {
  const next = URL.canParse(location, from.href) ? new URL(location, from) : undefined
  if (next && (next.protocol === 'https:' || next.protocol === from.protocol)) return next
  const isDowngrade = next?.protocol === 'http:'
  throw new StoreError(
    `the server redirected ${isDowngrade ? 'from https to http' : 'to something that is no web address'}`,
  )
}

async function readContent(response: IncomingMessage, most: number, tooLarge: () => Error): Promise<Buffer> {
  if (Number(response.headers['content-length']) > most) throw tooLarge()
  let bytes = await readBody(response, most, tooLarge)
  if (response.headers['content-encoding'] === 'gzip') {
    try {
      bytes = builtin('node:zlib').gunzipSync(bytes, { maxOutputLength: Math.min(most, 2 ** 31) })
    } catch (error) {
      if (error instanceof RangeError) throw tooLarge()
      throw new StoreError('the compressed answer is damaged', { transient: true })
    }
  }
  // Many servers label any text as HTML, so the body decides.
  const start = bytes.toString('utf8', 0, 256).trimStart()
  const isLabelledPage = start.startsWith('<') && response.headers['content-type']?.startsWith('text/html')
  if (!isLabelledPage && !/^<(!doctype html|html)/i.test(start)) return bytes
  throw new StoreError('the server answered with an HTML page', {
    hint: 'check the address; a proxy or a login page may be answering in its place',
  })
}

// Neither the body nor the server's own status text is shown, since either may repeat the request's credentials.
function refusal({ statusCode = 0, headers }: IncomingMessage): StoreError {
  const words = builtin('node:http').STATUS_CODES[statusCode] ?? ''
  const retryAfter = delayOf(headers['retry-after'])
  const wait = retryAfter >= 1000 ? `, and asked to wait ${Math.round(retryAfter / 1000)} s` : ''
  return new StoreError(`the server answered ${statusCode} ${words}${wait}`, {
    transient: isTransientStatus(statusCode),
    retryAfter,
    hint: statusCode === 401 || statusCode === 403 ? 'check the credentials in the headers option' : undefined,
  })
}

/** `Retry-After` is a count of seconds, or a date. */
function delayOf(header = ''): number {
  const delay = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()
  return delay > 0 ? Math.min(delay, LONGEST_RETRY_AFTER) : 0
}
