import { fromFile, loadConfig, t } from 'varve'
import { expect, test } from 'vitest'
import { loadObjects } from '../support/load.js'
import { sandbox } from '../support/sandbox.js'

const RANDOM = 'q7Xk2Lw9Zr5Tb1Vm8Hc3'
const pem = (label) => `-----BEGIN ${label}-----\n${RANDOM}${RANDOM}\n-----END ${label}-----\n`
const nest = (path, value) => path.split('.').reduceRight((inner, key) => ({ [key]: inner }), value)
const shown = (values, definition = {}) => loadObjects(definition, [values]).toJSON()

test.each([
  ['tls.key', pem('PRIVATE KEY')],
  ['identity', pem('OPENSSH PRIVATE KEY')],
  ['identity', btoa(pem('RSA PRIVATE KEY'))],
  ['account', '{"type": "service_account", "private_key": "plum"}'],
  ['stripeKey', 'sk_live_abc123'],
  ['github', `ghp_${RANDOM}`],
  ['slack', 'xoxb-123456-abc'],
  ['aws', `AKIA${'A2'.repeat(8)}`],
  ['alerts', 'https://hooks.slack.com/services/T0/B0/abc'],
  ['session', 'eyJhbGciOiJIUzI1NiJ9.eyJhIjoxfQ.c2lnbmF0dXJl'],
  ['admin', `$2b$10$${RANDOM}`],
  ['headers.Authorization', 'Bearer abc123'],
  ['headers.x', 'Basic YTpiYzE='],
  ['header', 'Authorization: Bearer abc'],
  ['headers.Cookie', 'sid=plum'],
  ['proxy.auth', 'app:plum'],
  ['password', 123456],
  ['db.pass', 4711],
  ['apiKey', 90817263],
  ['db.pwd', 'plum'],
  ['JWT_SECRET_OLD', 'plum'],
  ['SECRET_KEY_BASE', 'plum'],
  ['password2', 'plum'],
  ['passwordHash', 'plum'],
  ['clientsecret', 'plum'],
  ['licenseKey', 'plum'],
  ['wifi.psk', 'plum'],
  ['secrets.stripe', 'plum'],
  ['mail.key', RANDOM],
  ['tokens.ci', RANDOM],
  ['maps.key', `/${RANDOM}`],
])('%s: %s is masked', (path, value) => {
  expect(shown(nest(path, value))).toEqual(nest(path, '[secret]'))
  expect(shown(nest(path, value), { secrets: [`!${path}`] })).toEqual(nest(path, value))
})

test.each([
  ['port', 5432],
  ['tokenTtl', '30m'],
  ['tokenTtl', 3600],
  ['resetToken', 3600000],
  ['salt', 10],
  ['passwordMinLength', 128],
  ['publicKey', RANDOM],
  ['tls.key', pem('PUBLIC KEY')],
  ['tls.cert', pem('CERTIFICATE')],
  ['tls.key', '/etc/tls/server.key'],
  ['privateKeyFile', 'a'],
  ['PWD', '/home/app'],
  ['stripe.key', `pk_live_${RANDOM}`],
  ['keyId', RANDOM],
  ['imagePullSecrets', 'registry'],
  ['sortKey', 'createdAt'],
  ['toleration.key', 'node.kubernetes.io/not-ready'],
  ['commit', '9fceb02d0ae598e95dc970b74767f19372d61af8'],
  ['plan', 'Basic monthly'],
  ['auth', 'basic'],
  ['tokenUrl', `https://example.test/${RANDOM}/token`],
  ['text', 'http://registry:4873/@scope/name'],
  ['text', 'http://api:8080/users/ops@example.test'],
  ['text', 'postgres://db:5432/shop?user=ops@example.test'],
  ['text', 'nginx:1.27@sha256:9fceb02d'],
  ['text', 'git@example.test:shop/app.git'],
  ['text', 'ask http://wiki:80 or ops@example.test'],
  ['text', '12:30 mail ops@example.test'],
  ['text', 'give --token or --key'],
  ['text', 'https://example.test/?key=name'],
])('%s: %s stays readable', (path, value) => expect(shown(nest(path, value))).toEqual(nest(path, value)))

test.each([
  ['postgres://u:*@host/db', '12/34'],
  ['https://u:*@host', '12/34'],
  ['amqp://u:*@host', '12 34'],
  ['postgres://u:*@host/db', 'pa ss'],
  ['postgres://u:*@host', 'p@ss word'],
  ['postgresql://shop:*@/orders?host=/run/postgresql', 'plum'],
  ['u:*@host', '12/34'],
  ['u:*@host:22', 'pa ss'],
  ['cache:6379,password=*', 'plum'],
  ['Server=db; Password = *; User=app', 'a plum'],
  ['Endpoint=https://example.test;AccountKey=*;Name=a', 'plum=='],
  ['https://example.test/a?sv=1&sig=*', RANDOM],
  ['-Xmx1g -Djavax.net.ssl.trustStorePassword=* -Da=b', 'plum'],
  ['backup --token * --all', 'plum1'],
])('%s hides %s, as a value and as a key', (form, password) => {
  const [text, masked] = [password, '[secret]'].map((part) => form.replace('*', part))
  expect(shown({ text, map: { [text]: 1 } })).toEqual({ text: masked, map: { [masked]: 1 } })
})

test('a number that the schema declares is masked by its name too', () => {
  expect(shown({ password: 123456 }, { schema: { password: t.int() } })).toEqual({ password: '[secret]' })
})

test('a guess changes nothing for `save` and `varve get`', async () => {
  const values = { stripeKey: 'sk_live_abc123', password: 123456, db: 'pg://u:12/34@host' }
  const box = sandbox({ 'app.json': {} })
  const encryptionKeys = 'JNe3ovVOCiZ8AoJLShkDvcfrpawR4z3fKjEdw4ZAELk'
  const config = await loadConfig({ sources: [fromFile('app.json')] }, box.options({ encryptionKeys }))
  await config.save(values)
  expect(JSON.parse(box.read('app.json'))).toEqual(values)
  for (const [key, value] of Object.entries(values)) {
    expect(box.varve(['get', key, '-f', 'app.json']).stdout).toBe(`${value}\n`)
  }
})

test('in a list, a value is judged by the name beside it', () => {
  const env = (value) => [
    { name: 'DB_PASSWORD', value },
    { name: 'TOKEN_TTL', value: '5m' },
    { key: 'API_TOKEN', value: '$(OTHER)' },
  ]
  const args = (value) => ['--token', value, '--ask-password', '--port', '80', '--no-password', 'shop']
  const lower = { env: env('plum'), args: args('plum') }
  expect(shown(lower)).toEqual({ env: env('[secret]'), args: args('[secret]') })
  const config = loadObjects({}, [lower, { env: [{ name: 'A', value: 'b' }], args: ['a', 'b'] }])
  expect(JSON.stringify([config.explain(), config.layers])).not.toContain('plum')
})
