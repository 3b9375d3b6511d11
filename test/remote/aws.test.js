import { inspect } from 'node:util'
import { cached, loadConfig, t } from 'varve'
import { fromParameterStore, parameterStore, secretsManager } from 'varve/aws'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { secure, startAws, versionId } from '../support/servers/aws.js'
import { refuse } from '../support/servers/http.js'

const ask = (resolver, reference, more) => resolver(reference, { signal: new AbortController().signal, ...more })
const refusalOf = async (...given) => {
  const error = await rejectionOf(ask(...given))
  expect(inspect(error, { depth: 9, showHidden: true })).not.toMatch(/plum|dummy-/)
  return `${error.issues[0].message}; ${error.issues[0].hint}`
}

describe('secretsManager', () => {
  const secrets = () => ({
    'shop/db': ['fig', 'pear', 'plum'],
    text: Buffer.from('plüm'),
    bytes: Buffer.of(255, 0),
    none: [],
  })

  test.each([
    ['shop/db', 'plum'],
    ['arn:aws:secretsmanager:eu-west-1:111111111111:secret:shop/db-AbCdEf', 'plum'],
    ['shop/db?stage=AWSPREVIOUS', 'pear'],
    [`shop/db?version=${versionId(1)}`, 'fig'],
    ['text', 'plüm'],
  ])('reads %s', async (name, text) => {
    const aws = await startAws({ secrets: secrets() })
    expect(await ask(secretsManager(aws.secretsClient()), `aws-sm://${name}`)).toBe(text)
  })

  test.each([
    ['shop/bd', /no such secret.*region/],
    ['shop/db?stage=AWSPENDING', /no value for that version/],
    ['none', /no value for that version/],
    ['text', /scheduled for deletion.*restore-secret/],
    ['bytes', /binary.*base64/],
    ['shop/db?stag=AWSPREVIOUS', /stag is not known.*\?stage=/],
    ['shop/db?stage=', /empty or given twice/],
    ['', /names no secret/],
  ])('says what is wrong with %j, and asks no second time', async (name, words) => {
    const aws = await startAws({ secrets: secrets() })
    aws.deleted.add('text')
    expect(await refusalOf(secretsManager(aws.secretsClient()), `aws-sm://${name}`)).toMatch(words)
    expect(aws.calls.length).toBeLessThan(2)
  })

  test.each([
    ['AccessDeniedException', 'User dummy-id is not authorized', /denied.*secretsmanager:GetSecretValue/],
    ['AccessDeniedException', 'Access to KMS is not allowed', /denied.*kms:Decrypt/],
    ['DecryptionFailure', '', /could not decrypt/],
    ['UnrecognizedClientException', 'The token dummy-id is invalid', /refused the credentials/],
    ['ExpiredTokenException', '', /have expired/],
  ])('explains %s', async (type, message, words) => {
    const aws = await startAws({ secrets: secrets() })
    aws.refuseNext(type, message)
    expect(await refusalOf(secretsManager(aws.secretsClient()), 'aws-sm://shop/db')).toMatch(words)
  })

  test('outlasts throttling and a server error, and names throttling that goes on', async () => {
    const aws = await startAws({ secrets: secrets() })
    const resolver = secretsManager(aws.secretsClient())
    aws.refuseNext('ThrottlingException', 'Rate exceeded')
    aws.refuseNext('InternalServiceError', '', 500)
    expect(await ask(resolver, 'aws-sm://shop/db')).toBe('plum')
    for (let count = 0; count < 3; count++) aws.refuseNext('ThrottlingException', 'Rate exceeded')
    expect(await refusalOf(resolver, 'aws-sm://shop/db')).toMatch(/limiting the rate/)
  })

  test('does not quote an answer that is cut short', async () => {
    const aws = await startAws()
    aws.site.answer = refuse(200, {}, '{"SecretString":plum')
    expect(await refusalOf(secretsManager(aws.secretsClient()), 'aws-sm://shop/db')).toMatch(/damaged/)
  })

  test('ends its request when the signal aborts', async () => {
    const aws = await startAws()
    const controller = new AbortController()
    aws.site.answer = () => controller.abort()
    await refusalOf(secretsManager(aws.secretsClient()), 'aws-sm://a', { signal: controller.signal })
    await vi.waitFor(async () => expect(await aws.site.connections()).toBe(0), 10_000)
  })

  test('names a missing client, and one for the other service', async () => {
    const aws = await startAws()
    expect(await refusalOf(secretsManager(), 'aws-sm://a')).toMatch(/no client/)
    expect(await refusalOf(secretsManager(aws.ssmClient()), 'aws-sm://a')).toMatch(/for SSM.*SecretsManagerClient/)
  })
})

describe('parameterStore', () => {
  const parameters = {
    '/shop/db': { type: 'SecureString', versions: ['fig', 'pear', 'plum'], labels: { live: 2 } },
    '/shop/zones': { type: 'StringList', versions: ['a,b'] },
    flat: 'quince',
  }

  test.each([
    ['shop/db', 'plum'],
    ['/shop/db', 'plum'],
    ['arn:aws:ssm:eu-west-1:111111111111:parameter/shop/db', 'plum'],
    ['shop/db:1', 'fig'],
    ['shop/db:live', 'pear'],
    ['shop/zones', 'a,b'],
    ['flat', 'quince'],
  ])('reads %s', async (name, text) => {
    const aws = await startAws({ parameters })
    expect(await ask(parameterStore(aws.ssmClient()), `ssm://${name}`)).toBe(text)
  })

  test.each([
    ['shop/bd', /no such parameter/],
    ['shop/db:9', /no value for that version/],
    ['shop/db?version=1', /:3 or :label/],
  ])('says what is wrong with %s', async (name, words) => {
    const aws = await startAws({ parameters })
    expect(await refusalOf(parameterStore(aws.ssmClient()), `ssm://${name}`)).toMatch(words)
  })
})

describe('fromParameterStore', () => {
  const load = async (aws, options, definition) => {
    const sources = [fromParameterStore(aws.ssmClient(), { path: '/shop', ...options })]
    const config = await loadConfig({ sources, ...definition }, { env: {}, onWarning() {} })
    onTestFinished(() => config.close())
    return config
  }

  test('converts text, hides a SecureString, and names the parameter of each value', async () => {
    const aws = await startAws({
      parameters: {
        '/shop/db/port': '5432',
        '/shop/db/motto': secure('plum'),
        '/shop/ports': { type: 'StringList', versions: ['80,443'] },
        '/shop/line': { type: 'StringList', versions: ['a,b'] },
        '/shopping/other': 'no',
      },
    })
    const schema = { db: { port: t.port(), motto: t.string() }, ports: t.list(t.port()), line: t.string() }
    const config = await load(aws, { path: '/shop/' }, { schema })
    expect(config.get('db.motto')).toBe('plum')
    expect(config.toJSON()).toEqual({ db: { port: 5432, motto: '[secret]' }, ports: [80, 443], line: 'a,b' })
    expect(config.explain('db.motto').origin).toEqual({ source: 'ssm:/shop/', key: '/shop/db/motto' })
    expect(config.explain('ports[1]').origin.key).toBe('/shop/ports')
    await rejectionOf(config.save({ line: 'c' }))
  })

  test('reads every page, past an empty one and throttling', async () => {
    const values = Object.fromEntries(Array.from({ length: 25 }, (_, index) => [`k${index}`, `v${index}`]))
    const parameters = Object.fromEntries(Object.entries(values).map(([key, text]) => [`/shop/a/${key}`, text]))
    const aws = await startAws({ parameters: { ...parameters, '/shop/b': { type: 'StringList', versions: ['x,y'] } } })
    aws.refuseNext('ThrottlingException', 'Rate exceeded')
    expect((await load(aws)).values).toEqual({ a: values, b: ['x', 'y'] })
    expect(aws.calls).toHaveLength(5)
  })

  test('takes a rotated value under watch, and tells of nothing else', async () => {
    const aws = await startAws({ parameters: { '/shop/motto': secure('plum'), '/shop/a': '1' } })
    const config = await load(aws, { poll: 20 }, { watch: true })
    const heard = []
    config.on('change', (changes) => heard.push(changes))
    await vi.waitFor(() => expect(aws.calls.length).toBeGreaterThan(2), 10_000)
    aws.parameters['/shop/motto'] = secure('fig')
    await vi.waitFor(() => expect(config.get('motto')).toBe('fig'), 10_000)
    expect(heard).toHaveLength(1)
    expect(JSON.stringify(heard)).not.toMatch(/plum|fig/)
  })

  test('keeps a SecureString secret in the copy that cached starts from', async () => {
    const aws = await startAws({ parameters: { '/shop/motto': secure('plum'), '/shop/a': '1' } })
    const sources = [cached(fromParameterStore(aws.ssmClient(), { path: '/shop', retries: 0 }), { file: 'copy.json' })]
    const options = sandbox().options()
    await (await loadConfig({ sources }, options)).close()
    await aws.site.stop()
    const config = await loadConfig({ sources }, options)
    expect([config.get('motto'), config.toJSON()]).toEqual(['plum', { a: '1', motto: '[secret]' }])
    await config.close()
  })

  test('holds a secret reference only under its prefixes', async () => {
    const aws = await startAws({ parameters: { '/shop/a': 'safe://shop/a', '/shop/b': secure('safe://shop/b') } })
    const definition = { resolvers: { safe: () => 'plum' } }
    expect((await rejectionOf(load(aws, {}, definition))).issues).toMatchObject([{ path: 'a' }, { path: 'b' }])
    expect((await load(aws, { resolve: ['safe://shop/'] }, definition)).values).toEqual({ a: 'plum', b: 'plum' })
  })

  test('warns of a path with no parameters, unless it is optional', async () => {
    const aws = await startAws()
    expect((await load(aws)).warnings).toMatchObject([{ message: 'there are no parameters below /shop' }])
    expect((await load(aws, { optional: true })).warnings).toEqual([])
  })

  test('refuses a parameter that is also a level, a bad path, and a denied read', async () => {
    const aws = await startAws({ parameters: { '/shop/db': secure('plum'), '/shop/db/host': 'a' } })
    expect((await rejectionOf(load(aws))).issues).toMatchObject([{ code: 'ambiguous', origin: { key: '/shop/db' } }])
    expect((await rejectionOf(load(aws, { path: 'shop' }))).message).toContain('must start with /')
    aws.refuseNext('AccessDeniedException')
    expect((await rejectionOf(load(aws))).message).toContain('ssm:GetParametersByPath')
  })
})
