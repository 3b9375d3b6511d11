import type { IncomingMessage } from 'node:http'
import type { Origin } from '../../report/issue.js'
import type { SourceContext } from '../../sources/source.js'
import { StoreError } from '../errors.js'
import { findProxy } from '../proxy.js'
import { send } from '../request.js'
import type { Call } from '../store.js'
import type { HttpOptions } from './index.js'

/** Gets the document's URL. `address` is where the redirects ended, and `etagFor` is asked at each step. */
type Requester = (
  etagFor: (address: string) => string | undefined,
  call: Call,
) => Promise<{ response: IncomingMessage; address: string }>

const REDIRECTS = new Set([301, 302, 303, 307, 308])
const MOST_REDIRECTS = 5

const COMMON_HEADERS = {
  accept: 'application/json, application/yaml, application/toml, */*;q=0.5',
  'accept-encoding': 'gzip, br',
  // Asked to close, a server may leave out the length, and a cut body would then look whole.
  connection: 'keep-alive',
}

/** Follows redirects. Once one leaves the origin, the user's headers and client certificate stay behind. */
export function createRequester(start: URL, origin: Origin, options: HttpOptions, context: SourceContext): Requester {
  const proxyFor = createProxyFinder(origin, context)
  return async (etagFor, { signal }) => {
    let own = await ownHeaders(options)
    let tls = options.tls
    for (let url = start, hops = 0; hops <= MOST_REDIRECTS; hops++) {
      const address = url.origin + url.pathname + url.search
      const etag = etagFor(address)
      const headers = { ...COMMON_HEADERS, ...(etag && { 'if-none-match': etag }), ...own }
      const response = await send(url, { headers, tls, signal, proxy: proxyFor(url) })
      const { location } = response.headers
      if (!REDIRECTS.has(response.statusCode ?? 0) || location === undefined) return { response, address }
      response.destroy()
      const next = redirectTarget(location, url)
      if (next.origin === url.origin) Object.assign(next, { username: url.username, password: url.password })
      else [own, tls] = [{}, { ca: tls?.ca }]
      url = next
    }
    throw new StoreError(`the server redirected more than ${MOST_REDIRECTS} times`)
  }
}

/** The way out belongs to the process, so its variables count where the definition's own `env` names no proxy. */
function createProxyFinder(origin: Origin, context: SourceContext): (url: URL) => URL | undefined {
  const namesProxy = Object.keys(context.env).some((name) => /^(https?|no)_proxy$/i.test(name))
  const warned = new Set<string>()
  const warn = (variable: string) => {
    if (warned.has(variable)) return
    warned.add(variable)
    const message = `${variable} is not the URL of an HTTP proxy, so the server is asked directly`
    context.warn({ code: 'source', path: '', message, origin, hint: 'Give one such as http://proxy.internal:3128' })
  }
  return (url) => findProxy(url, namesProxy ? context.env : process.env, warn)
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
