import type { Socket } from 'node:net'
import { StoreError } from '../errors.js'
import type { RedisClient } from './index.js'

/** A client of either library, as far as it is needed here. */
export interface Connection {
  isReady(): boolean
  /** Throws if the client has not been connected, and would not connect by itself. */
  requireOpen?(): void
  /** Texts in the reply are buffers, where the client can give them. */
  run(script: string, keys: string[], args: (string | Buffer)[]): Promise<unknown>
  /** Makes a further connection with the same settings. A client of several servers has no such method. */
  fork?(): OwnConnection
}

/** A connection that does not keep the process alive and does not reconnect. */
export interface OwnConnection extends Connection {
  connect(): Promise<unknown>
  subscribe(channel: string, listener: () => void): Promise<unknown>
  ping(): Promise<unknown>
  /** Aborts, with the cause, when the connection ends. */
  readonly ended: AbortSignal
  close(): void
}

interface CommonClient {
  connect(): Promise<unknown>
  ping(): Promise<unknown>
  disconnect(): unknown
  on(event: string, listener: (error?: Error) => void): unknown
}

interface IoRedis extends CommonClient {
  status: string
  isCluster?: boolean
  stream?: Socket
  condition?: { select?: number } | null
  prevCondition?: { select?: number } | null
  duplicate(options: object): IoRedis
  evalBuffer(script: string, keys: number, ...args: (string | Buffer)[]): Promise<unknown>
  subscribe(channel: string): Promise<unknown>
}

interface NodeRedis extends CommonClient {
  isOpen: boolean
  isReady?: boolean
  options?: { socket?: object; legacyMode?: boolean }
  duplicate(options: object): NodeRedis
  eval(...args: [script: string, options: object] | [object, string, object]): Promise<unknown>
  commandOptions?: unknown
  v4?: NodeRedis
  withTypeMapping?(mapping: object): NodeRedis
  subscribe(channel: string, listener: () => void): Promise<unknown>
  unref?(): void
  destroy?(): unknown
}

const BLOB_STRING = '$'.charCodeAt(0)

export function connectionOf(client: RedisClient): Connection {
  if (typeof (client as IoRedis)?.evalBuffer === 'function') return overIoRedis(client as IoRedis)
  if (typeof (client as NodeRedis)?.eval === 'function') return overNodeRedis(client as NodeRedis)
  throw new StoreError('fromRedis was given no client', { hint: 'pass a client of redis or ioredis first' })
}

function overIoRedis(client: IoRedis): Connection {
  const fork = (): OwnConnection => {
    const never = () => null
    // `select` changes no option. While the client reconnects, its choice is in the earlier state.
    const db = (client.prevCondition ?? client.condition)?.select
    const copy = client.duplicate({
      ...(db !== undefined && { db }),
      lazyConnect: true,
      retryStrategy: never,
      sentinelRetryStrategy: never,
    })
    copy.on('connect', () => copy.stream?.unref())
    const subscribe = (channel: string, listener: () => void) => {
      copy.on('message', listener)
      return copy.subscribe(channel)
    }
    const destroy = () => {
      // On a socket that is closed already, this would start a timer that holds the process for two seconds.
      if (copy.status !== 'end' && !copy.stream?.destroyed) copy.disconnect()
      copy.stream?.destroy()
    }
    return { ...overIoRedis(copy), ...lifeOf(copy, destroy), subscribe }
  }
  return {
    isReady: () => client.status === 'ready',
    async run(script, keys, args) {
      const { stream } = client
      const reply = client.evalBuffer(script, keys.length, ...keys, ...args)
      await reply.catch(() => {})
      // ioredis sends a command again after reconnecting, and the answer then says nothing of the first run.
      if (stream && client.stream !== stream) throw new Error('the connection broke before the answer came')
      return reply
    },
    fork: client.isCluster ? undefined : fork,
  }
}

function overNodeRedis(client: NodeRedis): Connection {
  const fork = (): OwnConnection => {
    const socket = { ...client.options?.socket, reconnectStrategy: false }
    const copy = client.duplicate({ socket, pingInterval: undefined, clientSideCache: undefined, legacyMode: false })
    copy.unref?.()
    const destroy = () => (copy.destroy ? copy.destroy() : copy.disconnect())
    return { ...overNodeRedis(copy), ...lifeOf(copy, destroy), subscribe: (...args) => copy.subscribe(...args) }
  }
  return {
    isReady: () => client.isReady ?? client.isOpen,
    requireOpen() {
      if (client.isOpen !== false) return
      const hint =
        'await client.connect() first; Varve connects by itself only to a single server, and from redis 4.6 on'
      throw new StoreError('the Redis client is not connected', { hint })
    },
    run: (script, keys, args) => evalForBytes(client, script, { keys, arguments: args }),
    fork: client.unref && fork,
  }
}

function evalForBytes(client: NodeRedis, script: string, input: object): Promise<unknown> {
  if (client.withTypeMapping) return client.withTypeMapping({ [BLOB_STRING]: Buffer }).eval(script, input)
  // Version 4 takes options that it has marked itself. Its cluster client has no way to mark them.
  const modern = (client.options?.legacyMode && client.v4) || client
  if (typeof client.commandOptions !== 'function') return modern.eval(script, input)
  return modern.eval(client.commandOptions({ returnBuffers: true }), script, input)
}

function lifeOf(client: CommonClient, destroy: () => unknown): Omit<OwnConnection, keyof Connection | 'subscribe'> {
  const life = new AbortController()
  const end = (error?: Error) => life.abort(error ?? new Error('the connection was closed'))
  client.on('error', end)
  client.on('end', () => end())
  return {
    // ioredis rejects with a general error, and emits the one that says why.
    connect: () => client.connect().catch((error) => Promise.reject(life.signal.reason ?? error)),
    ping: () => client.ping(),
    ended: life.signal,
    close() {
      end()
      // A client that is closed already throws or rejects, depending on its version.
      new Promise((resolve) => resolve(destroy())).catch(() => {})
    },
  }
}
