import { checkOptionNames } from '../../report/options.js'
import type { Resolver } from '../../secrets/resolver.js'
import type { Source } from '../../sources/source.js'
import { REMOTE_OPTIONS, type RemoteOptions } from '../options.js'
import { remoteSource } from '../source.js'
import * as resolvers from './resolvers.js'
import { splitBySecrecy } from './secure-layer.js'
import * as store from './store.js'

/** A `SecretsManagerClient` of `@aws-sdk/client-secrets-manager`, or an `SSMClient` of `@aws-sdk/client-ssm`. */
export interface AwsClient {
  send(command: never, options?: never): unknown
}

export interface ParameterStoreOptions extends RemoteOptions {
  /** The parameters below this path are the settings: under `/shop`, `/shop/db/host` is `db.host`. */
  path: string
  /** It is no cause for a warning if there are none. */
  optional?: boolean
}

/**
 * A resolver for AWS Secrets Manager. After `://` comes a secret's name or ARN, and then perhaps `?stage=AWSPREVIOUS`
 * or `?version=ID`.
 */
export function secretsManager(client: AwsClient): Resolver {
  return (reference, context) => resolvers.readSecret(client, reference, context)
}

/** A resolver for AWS Parameter Store. After `://` comes a parameter's name or ARN, and then perhaps `:3` or `:label`. */
export function parameterStore(client: AwsClient): Resolver {
  return (reference, context) => resolvers.readParameter(client, reference, context)
}

/** All parameters below a path, read-only. A `SecureString` is a secret, and a `StringList` a list. */
export function fromParameterStore(client: AwsClient, options: ParameterStoreOptions): Source {
  checkOptionNames('fromParameterStore', options, [...REMOTE_OPTIONS, 'path', 'optional'])
  const identity = `ssm:${options?.path}`
  const name = options?.name ?? identity
  const source = remoteSource({
    name,
    identity,
    writable: false,
    options,
    open: (context) => store.openParameterStore(client, name, options, context),
  })
  return { ...source, load: async (context) => splitBySecrecy(await source.load(context)) }
}
