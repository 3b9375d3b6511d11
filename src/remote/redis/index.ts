import { checkOptionNames } from '../../report/options.js'
import type { Source } from '../../sources/source.js'
import { DOCUMENT_OPTIONS, FLEET_OPTIONS, type FleetOptions, type RemoteDocumentOptions } from '../options.js'
import { remoteSource } from '../source.js'
import * as store from './store.js'

/** A client of `redis` (node-redis) or `ioredis`. That of a single server need not be connected. */
export type RedisClient = { duplicate(...options: never[]): unknown } | { eval(...options: never[]): unknown }

export interface RedisOptions extends RemoteDocumentOptions, FleetOptions {
  /** The string key that holds the document. Changes are announced on the channel of the same name. */
  key: string
}

/** A document in one Redis key. Under `watch` it follows a channel and polls, and `save` is a compare-and-swap. */
export function fromRedis(client: RedisClient, options: RedisOptions): Source {
  checkOptionNames('fromRedis', options, [...DOCUMENT_OPTIONS, ...FLEET_OPTIONS, 'key'])
  const url = urlOf(client, options?.key)
  const name = options?.name ?? `redis:${options?.key}`
  return remoteSource({
    name,
    identity: url,
    writable: true,
    options,
    open(context) {
      return store.openRedis(client, { source: name, url }, options, context)
    },
  })
}

interface Address {
  host?: string
  port?: number
  path?: string
}

interface ClientOptions extends Address {
  socket?: Address
  db?: number
  database?: number
  keyPrefix?: string
  sentinels?: unknown
}

/** `redis://host:port/database/key`. A client of several servers has no one address. */
function urlOf(client: RedisClient, key: string): string {
  const options = (client as { options?: ClientOptions } | undefined)?.options ?? {}
  const { host, port = 6379, path } = options.socket ?? options
  const server = options.sentinels ? undefined : (path ?? (host && `${host}:${port}`))
  const fullKey = `${options.keyPrefix ?? ''}${key}`
  return server ? `redis://${server}/${options.database ?? options.db ?? 0}/${fullKey}` : `redis:${fullKey}`
}
