import { StoreError } from '../errors.js'
import type { Call } from '../store.js'
import type { AwsClient } from './index.js'
import { explainError } from './refusals.js'

// Most programs install only one of the two packages. Bundlers allow a missing one only for an import inside `try`.
export async function importSecretsManager(
  client: AwsClient,
): Promise<typeof import('@aws-sdk/client-secrets-manager')> {
  requireClient(client, 'SecretsManagerClient', /^secrets ?manager$/i)
  try {
    return await import('@aws-sdk/client-secrets-manager')
  } catch {
    throw notInstalled('@aws-sdk/client-secrets-manager')
  }
}

export async function importSsm(client: AwsClient): Promise<typeof import('@aws-sdk/client-ssm')> {
  requireClient(client, 'SSMClient', /^ssm$/i)
  try {
    return await import('@aws-sdk/client-ssm')
  } catch {
    throw notInstalled('@aws-sdk/client-ssm')
  }
}

/** Sends a command. `action` is the permission that it needs. */
export async function send<Output>(client: AwsClient, command: object, action: string, { signal }: Call) {
  try {
    return (await client.send(command as never, { abortSignal: signal } as never)) as Output
  } catch (error) {
    throw explainError(error, action)
  }
}

function requireClient(client: AwsClient, className: string, serviceId: RegExp): void {
  const hint = `pass it a new ${className}()`
  if (typeof client?.send !== 'function') throw new StoreError('it was given no client', { hint })
  const given = (client as { config?: { serviceId?: unknown } }).config?.serviceId
  if (typeof given === 'string' && !serviceId.test(given))
    throw new StoreError(`it was given a client for ${given}`, { hint })
}

function notInstalled(name: string): StoreError {
  return new StoreError(`the package ${name} cannot be loaded`, {
    hint: `install it beside varve: npm install ${name}`,
  })
}
