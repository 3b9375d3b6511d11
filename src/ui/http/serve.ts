import type { AddressInfo } from 'node:net'
import type { Config } from '../../internal.js'
import { builtin } from '../../platform/builtin.js'
import { failure, messageOf } from '../../report/error.js'
import { checkOptions, type ServeOptions } from '../options.js'
import { settingsHandler } from './handler.js'
import { toNodeHandler } from './node.js'
import { HttpError } from './respond.js'

export interface SettingsServer {
  /** Where the page is. It holds the token, so whoever has it can change the settings. */
  url: string
  /** Stops serving. The configuration stays open. */
  close(): Promise<void>
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1\]?)$/

/** Serves the settings page on a port of its own, to those who have the token in its URL. */
export async function serveSettings<Values>(
  config: Config<Values>,
  options: ServeOptions = {},
): Promise<SettingsServer> {
  checkOptions(options, 'port', 'host')
  const { port = 0, host = '127.0.0.1', ...pageOptions } = options
  const token = builtin('node:crypto').randomBytes(24).toString('base64url')
  const authorize = (request: Request) => {
    const url = new URL(request.url)
    // Another site can point a name of its own at this machine, and would then count as the same origin.
    if (LOOPBACK.test(host) && !LOOPBACK.test(url.hostname))
      throw new HttpError(403, 'this server answers only to localhost and its addresses')
    const given = url.searchParams.get('token') ?? request.headers.get('authorization')?.replace(/^Bearer +/i, '')
    if (!isSame(given ?? '', token)) throw new HttpError(403, 'open the whole link that was printed, with its token')
    return 'write' as const
  }
  const listener = toNodeHandler(settingsHandler(config, { ...pageOptions, authorize }))
  const server = builtin('node:http').createServer(listener)
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, host, resolve)).catch(
    (error) => {
      const reason = error.code === 'EADDRINUSE' ? 'it is in use' : messageOf(error)
      const message = `the settings page cannot listen on port ${port} of ${host}: ${reason}`
      throw failure({ code: 'source', message, hint: 'choose another port, or leave it out to get a free one' })
    },
  )
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host.includes(':') ? `[${host}]` : host
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}/?token=${token}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve())
        server.closeAllConnections()
      }),
  }
}

function isSame(given: string, token: string): boolean {
  const [one, other] = [Buffer.from(given), Buffer.from(token)]
  return one.length === other.length && builtin('node:crypto').timingSafeEqual(one, other)
}
