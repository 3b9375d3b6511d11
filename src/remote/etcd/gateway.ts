import type { Agent, IncomingMessage } from 'node:http'
import { builtin } from '../../platform/builtin.js'
import { isConfigError, messageOf } from '../../report/error.js'
import { requireText, StoreError } from '../errors.js'
import { readBody, send } from '../request.js'
import { within } from '../retry.js'
import type { Call } from '../store.js'
import type { EtcdOptions } from './index.js'
import { GATEWAY_HINT, isLoginNeeded, refusal, Verdict } from './refusals.js'

interface GatewayOptions extends Pick<EtcdOptions, 'auth' | 'tls'> {
  endpoints: readonly string[]
  /** The most bytes in one answer, and the error for more. */
  most: number
  tooLarge(): Error
}

/** A client of etcd's JSON gateway. It stays with one member until that fails, and logs in whenever it must. */
export class Gateway {
  /** The member in use. The first is chosen by chance, to spread a fleet over the cluster. */
  member: URL
  private readonly members: URL[]
  private readonly agents = new Map<URL, Agent>()
  /** Empty where the cluster wants none. */
  private token: string | undefined
  private hasBeenAnswered = false

  constructor(private readonly options: GatewayOptions) {
    const { endpoints, auth, tls } = options
    requireText(endpoints[0], 'endpoints', 'https://etcd-1.internal:2379')
    if (auth) requireText(auth.username, 'auth.username', 'shop')
    if (auth && typeof auth.password !== 'string') throw new StoreError('the option auth.password is missing')
    this.members = endpoints.map((endpoint) => addressOf(endpoint, tls !== undefined))
    this.member = this.members[Math.floor(Math.random() * this.members.length)] as URL
  }

  /** Asks each member in turn until one answers. Only for requests that are safe to repeat. */
  async ask<Answer>(path: string, body: object, call: Call): Promise<Answer> {
    const faults: [string, StoreError][] = []
    const first = this.members.indexOf(this.member)
    for (const member of [...this.members.slice(first), ...this.members.slice(0, first)]) {
      try {
        return await this.askMember<Answer>(member, path, body, call)
      } catch (error) {
        if (!(error instanceof StoreError) || call.signal.aborted) throw error
        if (error instanceof Verdict) throw new Verdict(`${member.host}: ${error.message}`, error)
        faults.push([member.host, error])
      }
    }
    faults.sort(([one], [other]) => one.localeCompare(other))
    const errors = faults.map(([, error]) => error)
    throw new StoreError(faults.map(([host, { message }]) => `${host}: ${message}`).join('; '), {
      hint: errors.find(({ hint }) => hint)?.hint,
      transient: errors.some(({ transient }) => transient),
    })
  }

  async askMember<Answer>(member: URL, path: string, body: object, call: Call): Promise<Answer> {
    try {
      const answer = await this.post<Answer>(member, path, body, await this.login(member, call), call).catch(
        async (error) => {
          if (!this.options.auth || !isLoginNeeded(error)) throw error
          this.token = undefined
          return this.post<Answer>(member, path, body, await this.login(member, call), call)
        },
      )
      this.member = member
      return answer
    } catch (error) {
      if (error instanceof StoreError && !(error instanceof Verdict)) this.leave(member)
      throw error
    }
  }

  /** Opens a stream on a connection of its own. A member that is cut off from the leader ends it. */
  async stream(path: string, body: object, signal: AbortSignal): Promise<IncomingMessage> {
    const headers = { 'grpc-metadata-hasleader': 'true', ...(this.token && { authorization: this.token }) }
    const request = { method: 'POST', headers, body: JSON.stringify(body), tls: this.options.tls, agent: false, signal }
    const response = await send(new URL(path, this.member), request)
    // The probes also keep a firewall from forgetting the connection.
    response.socket.setKeepAlive(true, 15_000)
    return response
  }

  /** Turns to the next member, and drops the idle connections to this one. */
  private leave(member: URL): void {
    const idle = Object.values(this.agents.get(member)?.freeSockets ?? {})
    for (const socket of idle.flat()) socket?.destroy()
    if (this.member === member)
      this.member = this.members[(this.members.indexOf(member) + 1) % this.members.length] as URL
  }

  close(): void {
    for (const agent of this.agents.values()) agent.destroy()
  }

  private async login(member: URL, call: Call): Promise<string | undefined> {
    const { auth } = this.options
    if (!auth || this.token !== undefined) return this.token
    try {
      const user = { name: auth.username, password: auth.password }
      this.token = (await this.post<{ token: string }>(member, 'v3/auth/authenticate', user, undefined, call)).token
    } catch (error) {
      // Clients get their passwords before the cluster starts to ask for them.
      if (!/authentication is not enabled/.test((error as Error).message)) throw error
      this.token = ''
    }
    return this.token
  }

  private async post<Answer>(member: URL, path: string, body: object, token: string | undefined, call: Call) {
    const { tls, most, tooLarge } = this.options
    const headers = { 'content-type': 'application/json', ...(token && { authorization: token }) }
    const request = { method: 'POST', headers, body: JSON.stringify(body), tls, agent: this.agentFor(member) }
    // A member that hangs gets only its share of the time, which leaves some for another member or a new connection.
    const share = call.timeout / (Math.min(this.members.length, 3) + 1)
    const { status, bytes } = await within({ timeout: share, signal: call.signal }, async ({ signal }) => {
      const response = await send(new URL(path, member), { ...request, signal })
      return { status: response.statusCode ?? 0, bytes: await readBody(response, most, tooLarge) }
    }).catch((error) => Promise.reject(this.explain(error)))
    this.hasBeenAnswered = true
    const answer = parseAnswer(bytes)
    if (status === 200 && answer?.header) return answer as Answer
    throw refusal(status === 200 && answer?.message ? 503 : status, answer, bytes)
  }

  private explain(error: unknown): unknown {
    if (isConfigError(error)) return error
    if (!(error instanceof StoreError)) return new StoreError(messageOf(error), { transient: true })
    // A port that speaks only gRPC answers in HTTP/2, or hangs up.
    const mayBeGrpc = !this.hasBeenAnswered && /\((HPE_\w+|ECONNRESET)\)|no application protocol/.test(error.message)
    const refused = error.refused || /\((ECONNREFUSED|ENOTFOUND|EAI_AGAIN)\)/.test(error.message)
    return new StoreError(error.message, { ...error, refused, ...(mayBeGrpc && { hint: GATEWAY_HINT }) })
  }

  private agentFor(member: URL): Agent {
    const { Agent } = builtin(member.protocol === 'https:' ? 'node:https' : 'node:http')
    const agent = this.agents.get(member) ?? new Agent({ keepAlive: true, maxFreeSockets: 1 })
    this.agents.set(member, agent)
    return agent
  }
}

function addressOf(endpoint: string, isSecure: boolean): URL {
  const text = `${endpoint.includes('://') ? '' : isSecure ? 'https://' : 'http://'}${endpoint.replace(/\/?$/, '/')}`
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new StoreError('an endpoint is not a web address', {
      hint: "give one such as 'https://etcd-1.internal:2379'",
    })
  }
  if (url.username) throw new StoreError('an endpoint holds credentials', { hint: 'move them to the auth option' })
  if (isSecure && url.protocol === 'http:') {
    throw new StoreError(`the tls option would not be used for ${url.origin}`, {
      hint: 'start the endpoint with https://',
    })
  }
  return url
}

/** What etcd serves as a stream, such as the renewal of a lease, comes wrapped, and may have more lines. */
function parseAnswer(bytes: Buffer): { header?: object; message?: string } | undefined {
  try {
    const text = bytes.toString()
    const answer = JSON.parse(text.startsWith('{"result"') ? (text.split('\n', 1)[0] as string) : text)
    return answer.result ?? (typeof answer.error === 'object' ? answer.error : answer)
  } catch {
    return undefined
  }
}
