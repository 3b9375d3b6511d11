// A stand-in for AWS Secrets Manager and Parameter Store, for the real SDK clients. It follows the API references of
// GetSecretValue, GetParameter and GetParametersByPath. It is not AWS: it checks no signature, and no policy.
import { json } from 'node:stream/consumers'
import { SecretsManagerClient } from '@aws-sdk/client-secrets-manager'
import { SSMClient } from '@aws-sdk/client-ssm'
import { onTestFinished } from 'vitest'
import { startHttp } from './http.js'

const ACCOUNT = 'eu-west-1:111111111111'
const PAGE = 10

class Refusal extends Error {
  constructor(type, message, status = 400) {
    super(message)
    Object.assign(this, { type, status })
  }
}

/**
 * `secrets` maps a name to its versions, oldest first, each text or bytes. `parameters` maps a name to its text, or to
 * `{ type, versions, labels }`. Both can be changed at any time.
 */
export async function startAws({ secrets = {}, parameters = {} } = {}) {
  const refusals = []
  const site = await startHttp(async (request, response) => {
    const action = request.headers['x-amz-target'].split('.')[1]
    const input = await json(request)
    aws.calls.push({ action, ...input })
    const answer = (status, body) =>
      response.writeHead(status, { 'content-type': 'application/x-amz-json-1.1' }).end(JSON.stringify(body))
    try {
      if (refusals.length > 0) throw refusals.shift()
      answer(200, ACTIONS[action](input, aws))
    } catch (error) {
      answer(error.status, { __type: error.type, message: error.message })
    }
  })
  onTestFinished(() => site.stop())
  const credentials = { accessKeyId: 'dummy-id', secretAccessKey: 'dummy-key' }
  const settings = { endpoint: site.url, region: 'eu-west-1', credentials, maxAttempts: 1 }
  const aws = {
    site,
    secrets,
    parameters,
    /** The names of the secrets that are scheduled for deletion. */
    deleted: new Set(),
    calls: [],
    secretsClient: (more) => new SecretsManagerClient({ ...settings, ...more }),
    ssmClient: (more) => new SSMClient({ ...settings, ...more }),
    /** Answers one more of the next requests with this error. */
    refuseNext: (type, message = '', status) => refusals.push(new Refusal(type, message, status)),
  }
  return aws
}

export const versionId = (number) => `00000000-0000-4000-8000-${String(number).padStart(12, '0')}`

const ACTIONS = {
  GetSecretValue({ SecretId, VersionId, VersionStage = VersionId ? undefined : 'AWSCURRENT' }, { secrets, deleted }) {
    const arnOf = (name) => `arn:aws:secretsmanager:${ACCOUNT}:secret:${name}-AbCdEf`
    const Name = Object.keys(secrets).find((name) => SecretId === name || SecretId === arnOf(name))
    if (!Name) throw new Refusal('ResourceNotFoundException', "Secrets Manager can't find the specified secret.")
    if (deleted.has(Name)) {
      const message = "You can't perform this operation on the secret because it was marked for deletion."
      throw new Refusal('InvalidRequestException', message)
    }
    const versions = [secrets[Name]].flat().map((value, index, all) => ({
      VersionId: versionId(index + 1),
      VersionStages: ['AWSCURRENT', 'AWSPREVIOUS'].filter((_stage, age) => index === all.length - 1 - age),
      ...(typeof value === 'string' ? { SecretString: value } : { SecretBinary: value.toString('base64') }),
    }))
    const version = versions.find(
      (each) =>
        (!VersionId || each.VersionId === VersionId) && (!VersionStage || each.VersionStages.includes(VersionStage)),
    )
    if (version) return { ARN: arnOf(Name), Name, CreatedDate: 1.7e9, ...version }
    const wanted = VersionId ? `VersionId: ${VersionId}` : `staging label: ${VersionStage}`
    throw new Refusal(
      'ResourceNotFoundException',
      `Secrets Manager can't find the specified secret value for ${wanted}`,
    )
  },

  GetParameter({ Name, WithDecryption }, { parameters }) {
    const [name, selector] = Name.replace(`arn:aws:ssm:${ACCOUNT}:parameter`, '').split(':')
    if (name.includes('/') && !name.startsWith('/')) throw new Refusal('ValidationException', 'Not fully qualified.')
    if (!(name in parameters)) throw new Refusal('ParameterNotFound', '')
    return { Parameter: describeParameter(name, parameters[name], WithDecryption, selector) }
  },

  GetParametersByPath({ Path, Recursive, WithDecryption, MaxResults = PAGE, NextToken }, { parameters }) {
    if (!Path.startsWith('/') || MaxResults > PAGE) throw new Refusal('ValidationException', 'Not a valid request.')
    const prefix = Path.replace(/\/?$/, '/')
    const names = Object.keys(parameters)
      .filter((name) => name.startsWith(prefix) && (Recursive || !name.includes('/', prefix.length)))
      .reverse()
    // The reference allows a page with no parameters that still has a next one.
    if (NextToken === undefined && names.length > PAGE) return { Parameters: [], NextToken: '0' }
    const [start, end] = [Number(NextToken ?? 0), Number(NextToken ?? 0) + MaxResults]
    return {
      Parameters: names.slice(start, end).map((name) => describeParameter(name, parameters[name], WithDecryption)),
      NextToken: end < names.length ? String(end) : undefined,
    }
  },
}

function describeParameter(Name, held, isDecrypted, selector) {
  const { type: Type = 'String', versions, labels = {} } = typeof held === 'string' ? { versions: [held] } : held
  const Version = selector ? (labels[selector] ?? Number(selector)) : versions.length
  const text = versions[Version - 1]
  if (text === undefined) throw new Refusal('ParameterVersionNotFound', `No version ${selector} of ${Name}.`)
  const Value = Type === 'SecureString' && !isDecrypted ? 'AQICAHhciphertext' : text
  const ARN = `arn:aws:ssm:${ACCOUNT}:parameter${Name.replace(/^\/?/, '/')}`
  return { ARN, DataType: 'text', LastModifiedDate: 1.7e9, Name, Type, Value, Version }
}

export const secure = (text) => ({ type: 'SecureString', versions: [text] })
