import { inspect } from 'node:util'
import { expect, test } from 'vitest'
import { loadObjects } from '../support/load.js'

const LINE = 'MIIEvQIBADANBgkqhkiG9w0BAQEFAASC'
const config = loadObjects({ secrets: ['pin'] }, [
  {
    password: 'a "plum"/ü',
    pin: 471100,
    db: 'pg://app:f%40g1@db/shop',
    stripe: 'sk_live_abc123',
    tls: `-----BEGIN PRIVATE KEY-----\n${LINE}\n-----END PRIVATE KEY-----`,
    host: 'db.internal',
  },
])

test.each([
  ['tried a "plum"/ü at db.internal', 'tried [secret] at db.internal'],
  ['GET /?p=a%20%22plum%22%2F%C3%BC', 'GET /?p=[secret]'],
  ['the driver decoded f@g1', 'the driver decoded [secret]'],
  ['pin 471100, key sk_live_abc123', 'pin [secret], key [secret]'],
  [`line 2: ${LINE}`, 'line 2: [secret]'],
  ['amqp://other:pear@queue', 'amqp://other:[secret]@queue'],
])('%s', (text, redacted) => expect(config.redact(text)).toBe(redacted))

test('takes them out of what util.inspect prints of a copy', () => {
  expect(config.redact(inspect(structuredClone(config.values)))).not.toMatch(/plum|4711|g1|abc123|MIIE/)
})

test("leaves a logger's line JSON, with all its members", () => {
  const line = { time: 1747110000, url: 'http://db:5432', user: 'ops@example.test' }
  const text = JSON.stringify({ ...line, pin: 471100, msg: `no: ${JSON.stringify(config.values.password)}` })
  expect(JSON.parse(config.redact(`${text}\n`))).toEqual({ ...line, pin: '[secret]', msg: 'no: "[secret]"' })
})
