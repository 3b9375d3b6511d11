import type { GetSecretValueCommandOutput } from '@aws-sdk/client-secrets-manager'
import type { GetParameterCommandOutput } from '@aws-sdk/client-ssm'
import type { ResolverContext } from '../../secrets/resolver.js'
import { StoreError } from '../errors.js'
import { fetchSecret, parseReference } from '../resolver.js'
import type { AwsClient } from './index.js'
import { importSecretsManager, importSsm, send } from './sdk.js'

// The client makes three attempts of its own each time, but gives up within a second.
const RETRIES = 2

export function readSecret(client: AwsClient, reference: string, context: ResolverContext): Promise<string> {
  return fetchSecret(context, RETRIES, async (call) => {
    const { name, parameters } = parseReference(reference, ['stage', 'version'])
    const { GetSecretValueCommand } = await importSecretsManager(client)
    const command = new GetSecretValueCommand({
      SecretId: name,
      VersionStage: parameters.get('stage') ?? undefined,
      VersionId: parameters.get('version') ?? undefined,
    })
    const secret = await send<GetSecretValueCommandOutput>(client, command, 'secretsmanager:GetSecretValue', call)
    return secret.SecretBinary ? decodeBinary(secret.SecretBinary) : requireValue(secret.SecretString)
  })
}

export function readParameter(client: AwsClient, reference: string, context: ResolverContext): Promise<string> {
  return fetchSecret(context, RETRIES, async (call) => {
    const { name } = parseReference(reference, [])
    const { GetParameterCommand } = await importSsm(client)
    // A name with levels must start with a slash, which `ssm://shop/db` seems to have already.
    const lacksSlash = name.includes('/') && !/^(?:\/|arn:)/.test(name)
    const command = new GetParameterCommand({ Name: lacksSlash ? `/${name}` : name, WithDecryption: true })
    const { Parameter } = await send<GetParameterCommandOutput>(client, command, 'ssm:GetParameter', call)
    return requireValue(Parameter?.Value)
  })
}

function decodeBinary(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    throw new StoreError('the secret is binary, and not UTF-8 text', { hint: 'store it as text, in base64' })
  }
}

function requireValue(value: string | undefined): string {
  if (typeof value === 'string') return value
  throw new StoreError('the answer holds no value', { hint: "check the client's endpoint" })
}
