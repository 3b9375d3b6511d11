// Answers that Ceph cannot be made to give, from a web server in its place.
import { S3Client } from '@aws-sdk/client-s3'
import { fromS3 } from 'varve/s3'
import { expect, onTestFinished, test } from 'vitest'
import { rejectionOf } from '../support/sandbox.js'
import { inTurn, refuse, serve, serveUnframed, startHttp } from '../support/servers/http.js'
import { during, open } from './support.js'

async function setUp(answers, options) {
  const server = await during(startHttp(inTurn(...answers)))
  const credentials = { accessKeyId: 'test-access', secretAccessKey: 'test-secret-key' }
  const client = new S3Client({ endpoint: server.url, region: 'us-east-1', credentials, maxAttempts: 1 })
  onTestFinished(() => client.destroy())
  return { server, source: fromS3(client, { bucket: 'settings', key: 'a.yaml', ...options }) }
}

const whole = serve('db:\n  poolSize: 250\n', { 'content-length': 20 })
const error = (status, code, headers) => refuse(status, headers, `<Error><Code>${code}</Code></Error>`)

test.each([
  ['has no length', serveUnframed('db:\n  poolSize: 2')],
  ['has a length', ({ socket }) => socket.end('HTTP/1.1 200 OK\r\nContent-Length: 20\r\n\r\ndb:\n  poolSize: 2')],
  [
    'has a checksum too',
    ({ socket }) =>
      socket.end('HTTP/1.1 200 OK\r\nContent-Length: 20\r\nx-amz-checksum-crc32: AAAAAA==\r\n\r\ndb:\n  poolSize: 2'),
  ],
])('a cut object that %s is read again', async (_how, cut) => {
  const { source } = await setUp([cut, whole])
  expect((await open(source)).values.db.poolSize).toBe(250)
})

test('Retry-After is heeded', async () => {
  const { server, source } = await setUp([error(503, 'SlowDown', { 'retry-after': '600' })])
  expect((await rejectionOf(open(source))).message).toContain('503 SlowDown')
  expect(server.requests).toHaveLength(1)
})

test.each([
  [403, 'AccessDenied', 'cannot save the settings'],
  [503, 'SlowDown', 'cannot save the settings'],
  [500, 'InternalError', 'cannot tell whether the settings were saved'],
  [504, 'GatewayTimeout', 'cannot tell whether the settings were saved'],
])('a put that is answered with %d %s: %s', async (status, code, verdict) => {
  const answer = (request, response) => (request.method === 'PUT' ? error(status, code) : whole)(request, response)
  const { source } = await setUp([answer], { retries: 0 })
  const { message } = await rejectionOf((await open(source)).save({ banner: 'new' }))
  expect(message).toContain(`${verdict}: the server answered ${status} ${code}`)
})
