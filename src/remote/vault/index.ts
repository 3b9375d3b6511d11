import { checkOptionNames } from '../../report/options.js'
import type { Resolver } from '../../secrets/resolver.js'
import type { TlsOptions } from '../options.js'
import * as reader from './reader.js'

export interface VaultOptions {
  /** The server's address, as in `VAULT_ADDR`. */
  url: string | URL | undefined
  /**
   * A function is called once for each round of requests, and again if Vault refuses its token. Leave the option out
   * for an agent or proxy that adds its own.
   */
  token?: string | (() => string | Promise<string>) | undefined
  /** As in `VAULT_NAMESPACE`. */
  namespace?: string | undefined
  /** Where the engine is mounted. References then start below it. Default: each reference's first part. */
  mount?: string
  tls?: TlsOptions
}

/**
 * A resolver for the KV engine, version 2, of Vault or OpenBao. `vault://secret/shop/db#password` is what
 * `vault kv get -field=password secret/shop/db` prints. `?version=3` before the `#` pins a version.
 */
export function vault(options: VaultOptions): Resolver {
  checkOptionNames('vault', options, ['url', 'token', 'namespace', 'mount', 'tls'])
  let resolve: Resolver | undefined
  return (reference, context) => {
    resolve ??= reader.createReader(options ?? {})
    return resolve(reference, context)
  }
}
