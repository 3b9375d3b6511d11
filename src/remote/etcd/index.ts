import { checkOptionNames } from '../../report/options.js'
import type { Source } from '../../sources/source.js'
import { FLEET_OPTIONS, type FleetOptions, REMOTE_OPTIONS, type RemoteOptions, type TlsOptions } from '../options.js'
import { remoteSource } from '../source.js'
import * as store from './store.js'

export interface EtcdOptions extends RemoteOptions, FleetOptions {
  /** The members' client addresses, as a list or with commas between them. */
  endpoints: string | readonly string[]
  /** What the keys start with: under `shop/`, `db.poolSize` is `shop/db/poolSize`. After a letter or digit, `/` is added. */
  prefix: string
  auth?: { username: string; password: string }
  tls?: TlsOptions
}

/** One etcd key of plain text for each setting. Under `watch` etcd pushes changes, and `save` is one transaction. */
export function fromEtcd(options: EtcdOptions): Source {
  checkOptionNames('fromEtcd', options, [...REMOTE_OPTIONS, ...FLEET_OPTIONS, 'endpoints', 'prefix', 'auth', 'tls'])
  const prefix = String(options?.prefix ?? '').replace(/[\p{L}\p{N}]$/u, '$&/')
  const endpoints = String(options?.endpoints ?? '')
    .split(',')
    .map((endpoint) => endpoint.trim())
    .filter(Boolean)
  const name = options?.name ?? `etcd:${prefix}`
  return remoteSource({
    name,
    identity: `etcd:${endpoints.toSorted()}/${prefix}`,
    writable: true,
    options,
    open(context) {
      return store.openEtcd({ ...options, name, prefix, endpoints }, context)
    },
  })
}
