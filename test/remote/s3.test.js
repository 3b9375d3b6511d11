import { readFileSync } from 'node:fs'
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib'
import { DeleteObjectCommand, GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3'
import { fromS3 } from 'varve/s3'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { rejectionOf } from '../support/sandbox.js'
import { startProxy } from '../support/servers/proxy.js'
import { hasS3, startS3 } from '../support/servers/s3.js'
import { during, open, shown, statusOf, unique, until, watch } from './support.js'
import { behavesAsWritableStore } from './writable.js'

describe.skipIf(!hasS3())('S3', () => {
  let s3
  beforeAll(async () => {
    s3 = await startS3()
  })
  afterAll(() => s3?.stop())

  const connect = (options) => {
    const client = s3.client(options)
    onTestFinished(() => client.destroy())
    return client
  }
  const newPlace = (key = `${unique('shop')}.json`) => {
    const { bucket, endpoint, credentials } = s3
    const tool = connect()
    const send = (Command, input) => tool.send(new Command({ Bucket: bucket, Key: key, ...input }))
    const settings = JSON.stringify({ endpoint, credentials, region: 'us-east-1', forcePathStyle: true })
    return {
      key,
      send,
      port: s3.port,
      source: (options, port = s3.port) =>
        fromS3(connect({ endpoint: `http://127.0.0.1:${port}` }), { bucket, key, ...options }),
      put: (tree) => send(PutObjectCommand, { Body: JSON.stringify(tree) }),
      get: async () => JSON.parse(await (await send(GetObjectCommand)).Body.transformToString()),
      isWriteAnswer: (text) => /^HTTP\/1.1 200.*content-length: 0\r/is.test(text),
      script: {
        imports: "import { S3Client } from '@aws-sdk/client-s3'\nimport { fromS3 } from 'varve/s3'",
        source: `fromS3(new S3Client(${settings}), { bucket: '${bucket}', key: '${key}', poll: 100 })`,
        packages: ['@aws-sdk'],
      },
    }
  }

  behavesAsWritableStore(newPlace)

  test("a save keeps the document's comments and the object's attributes", async () => {
    const text = readFileSync(new URL('fixtures/document.yaml', import.meta.url), 'utf8')
    const place = newPlace('team a/shop.yaml')
    const attributes = { ContentType: 'application/yaml', CacheControl: 'no-cache', Metadata: { owner: 'shop' } }
    await place.send(PutObjectCommand, { Body: text, ...attributes })
    const config = await open(place.source())
    expect(config.values).toMatchObject({ banner: 'grüß dich', db: { poolSize: 12 }, zones: ['east', 'west'] })
    expect(config.explain('db.poolSize').origin).toMatchObject({ url: 's3://settings/team a/shop.yaml', line: 4 })
    await config.save({ 'db.poolSize': 13 })
    const object = await place.send(GetObjectCommand)
    expect(await object.Body.transformToString()).toBe(text.replace('12', '13'))
    expect(object).toMatchObject(attributes)
  })

  test("after a server error, another's write of the same value is not taken for its own", async () => {
    const place = newPlace()
    await place.put({ db: { poolSize: 1 } })
    const countUp = (config) => config.save({ 'db.poolSize': 2 }, { expect: { 'db.poolSize': 1 } })
    const [other, client] = [await open(place.source()), connect()]
    // Ceph sometimes answers so to the loser of a race.
    const send = async (command, options) => {
      if (!command.input.Body) return client.send(command, options)
      await countUp(other)
      throw Object.assign(new Error(), { $metadata: { httpStatusCode: 500 } })
    }
    const config = await open(fromS3({ send }, { bucket: s3.bucket, key: place.key }))
    expect((await rejectionOf(countUp(config))).issues).toMatchObject([{ code: 'conflict', path: 'db.poolSize' }])
  })

  test.each([
    ['a.yaml', 'gzip', gzipSync, gunzipSync],
    ['b.yaml', 'br', brotliCompressSync, brotliDecompressSync],
    ['c.yaml.gz', undefined, gzipSync, gunzipSync],
  ])('%s with the encoding %s is read, and saved as it was packed', async (key, ContentEncoding, pack, unpack) => {
    const place = newPlace(key)
    await place.send(PutObjectCommand, { Body: pack('banner: one # stays\n'), ContentEncoding })
    const config = await open(place.source())
    expect(config.values.banner).toBe('one')
    await config.save({ banner: 'two' })
    const object = await place.send(GetObjectCommand)
    expect(String(unpack(await object.Body.transformToByteArray()))).toBe('banner: two # stays\n')
    expect(object.ContentEncoding).toBe(ContentEncoding)
  })

  test("an object's charset is read, and kept by a save", async () => {
    const place = newPlace('latin.yaml')
    const ContentType = 'text/yaml; charset=iso-8859-1'
    await place.send(PutObjectCommand, { Body: Buffer.from('banner: grüß\n', 'latin1'), ContentType })
    const config = await open(place.source())
    expect(config.values.banner).toBe('grüß')
    await config.save({ banner: 'süß' })
    expect(await (await place.send(GetObjectCommand)).Body.transformToString('latin1')).toBe('banner: süß\n')
  })

  test('plain text that is labelled gzip is read, and a bomb is not', async () => {
    const place = newPlace()
    await place.send(PutObjectCommand, { Body: '{"banner":"plain"}', ContentEncoding: 'gzip' })
    expect((await open(place.source())).values.banner).toBe('plain')
    await place.send(PutObjectCommand, { Body: gzipSync(`{${' '.repeat(100_000)}}`) })
    expect((await rejectionOf(open(place.source(), { limits: { size: 1000 } }))).issues[0].code).toBe('limit')
  })

  test("a put that arrived, and then met the client's own timeout, is saved once", async () => {
    const place = newPlace()
    await place.put({ zones: ['a', 'b', 'c'] })
    const proxy = await during(startProxy(s3.port))
    const requestHandler = { requestTimeout: 1000, throwOnRequestTimeout: true }
    const client = connect({ endpoint: proxy.url, maxAttempts: 1, requestHandler })
    const config = await open(fromS3(client, { bucket: s3.bucket, key: place.key, timeout: '50s', retries: 9 }))
    let held = 0
    proxy.losesAnswer = (text) => held === 0 && place.isWriteAnswer(text) && ++held && proxy.silence()
    await config.save({ 'zones[0]': undefined })
    expect([held, await place.get()]).toEqual([1, { zones: ['b', 'c'] }])
  })

  test.each([
    ['an error of no known kind', {}],
    ['an answer that cannot be parsed', { $metadata: { httpStatusCode: 200 } }],
    ["a refusal of the client's second attempt", { $metadata: { httpStatusCode: 403, attempts: 2 } }],
  ])('a put that arrived is read back after %s', async (_what, details) => {
    const [place, client] = [newPlace(), connect()]
    await place.put({})
    const send = async (command, options) => {
      const output = await client.send(command, options)
      if (command.input.Body) throw Object.assign(new Error('odd'), details)
      return output
    }
    await (await open(fromS3({ send }, { bucket: s3.bucket, key: place.key }))).save({ banner: 'new' })
    expect(await place.get()).toEqual({ banner: 'new' })
  })

  test('an unchanged object is not sent again', async () => {
    const place = newPlace()
    await place.put({ banner: 'one' })
    const proxy = await during(startProxy(s3.port))
    const config = await open(place.source({}, proxy.port))
    await config.reload()
    expect(proxy.received.match(/HTTP\/1.1 \d+/g)).toEqual(['HTTP/1.1 200', 'HTTP/1.1 304'])
  })

  test('a deleted object keeps its last values, unless it is optional', async () => {
    const place = newPlace()
    await place.put({ banner: 'one' })
    const [needed, optional] = [
      await watch(place.source({ poll: 50 })),
      await watch(place.source({ poll: 50, optional: true })),
    ]
    await place.send(DeleteObjectCommand)
    await until(() => expect(shown(statusOf(needed))).toContain('no such object'))
    await until(() => expect(optional.values.banner).toBe('hello'))
    expect(needed.values.banner).toBe('one')
  })

  test('a missing bucket is an error, even for an optional object', async () => {
    const { message } = await rejectionOf(open(newPlace().source({ bucket: 'mistyped', optional: true })))
    expect(message).toContain('404 NoSuchBucket')
    expect(message).toContain('s3://mistyped/')
  })

  test('wrong credentials are reported, and not shown', async () => {
    const client = connect({ credentials: { ...s3.credentials, secretAccessKey: 'quince-77' } })
    const error = await rejectionOf(open(fromS3(client, { bucket: s3.bucket, key: 'a.json' })))
    expect(error.message).toContain('403 SignatureDoesNotMatch')
    expect(shown(error)).not.toMatch(/quince|test-access/)
  })

  test('a missing client or option is named', async () => {
    expect((await rejectionOf(open(fromS3({ bucket: 'a', key: 'b' })))).message).toContain('no client')
    expect((await rejectionOf(open(fromS3(connect(), { key: 'b' })))).message).toContain('bucket is missing')
  })
})
