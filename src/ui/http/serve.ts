import type { AddressInfo } from 'node:net'
import type { Config, Definition, WithDerived } from '../../index.js'
import type { AnyDefinition } from '../../internal.js'
import { builtin } from '../../platform/builtin.js'
import { failure, messageOf } from '../../report/error.js'
import type { SchemaSpec, ValuesOf } from '../../schema/compile.js'
import { checkOptions, type ServeOptions } from '../options.js'
import { createHandler } from './handler.js'
import { toNodeHandler } from './node.js'
import { HttpError } from './respond.js'

export interface SettingsServer<Values = unknown> {
  /** Where the page is. It holds the token, so whoever has it can change the settings. */
  url: string
  /** The configuration, once it is valid. It rejects if the server is closed first. */
  ready: Promise<Config<Values>>
  /** Stops serving. A configuration that has loaded stays open. */
  close(): Promise<void>
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1\]?)$/

/** Serves the settings page on a port of its own, to those who have the token in its URL. */
export function serveSettings<Values>(config: Config<Values>, options?: ServeOptions): Promise<SettingsServer<Values>>
/** Given a definition, the page loads it. Until that works, it asks for what is missing or wrong. */
export function serveSettings<Spec extends SchemaSpec | undefined = undefined, Derived extends object = object>(
  definition: Definition<Spec, Derived>,
  options?: ServeOptions,
): Promise<SettingsServer<WithDerived<ValuesOf<Spec>, Derived>>>
export async function serveSettings(given: object, options: ServeOptions = {}): Promise<object> {
  return (await startServer(given as Config | AnyDefinition, options)).server
}

/**
 * The same for the command, which also reports on the `subject` and names the user.
 * @internal
 */
export async function startServer(given: Config | AnyDefinition, options: ServeOptions, user?: string) {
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
    return { access: 'write' as const, user }
  }
  const { handler, subject, started } = createHandler(given, { ...pageOptions, authorize })
  // If no server comes of it, nobody else could close a configuration that was loaded for it.
  const giveUp = async (error: unknown): Promise<never> => {
    await subject.abandon()
    if (subject.config !== given) await subject.config?.close()
    throw error
  }
  await started.catch(giveUp)
  const listener = builtin('node:http').createServer(toNodeHandler(handler))
  await new Promise<void>((resolve, reject) => listener.once('error', reject).listen(port, host, resolve)).catch(
    (error) => {
      const reason = error.code === 'EADDRINUSE' ? 'it is in use' : messageOf(error)
      const message = `the settings page cannot listen on port ${port} of ${host}: ${reason}`
      return giveUp(
        failure({ code: 'source', message, hint: 'choose another port, or leave it out to get a free one' }),
      )
    },
  )
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host.includes(':') ? `[${host}]` : host
  const server = {
    url: `http://${name}:${(listener.address() as AddressInfo).port}/?token=${token}`,
    ready: handler.ready,
    async close() {
      const closed = new Promise((resolve) => listener.close(resolve))
      listener.closeAllConnections()
      await Promise.all([closed, subject.abandon()])
    },
  }
  return { server, subject }
}

function isSame(given: string, token: string): boolean {
  const [one, other] = [Buffer.from(given), Buffer.from(token)]
  return one.length === other.length && builtin('node:crypto').timingSafeEqual(one, other)
}
