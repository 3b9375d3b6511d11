import { fromObject, loadConfigSync, t } from 'varve'
import { settingsHandler } from 'varve/ui'
import { expect, test, vi } from 'vitest'
import { errorOf } from '../support/sandbox.js'
import { served } from './support.js'

const actionsIn = (section) => [
  ...section.actions.map((action) => ({ ...action, in: section.path })),
  ...section.items.flatMap((item) => (item.type === 'section' ? actionsIn(item) : [])),
]

test('an action follows its field or ends its section, and a link has nothing to run', async () => {
  const { layout, post } = await served({
    schema: { net: { host: t.string({ default: 'a', section: 'Server' }), on: true } },
    page: {
      actions: {
        ping: { label: 'Ping', after: 'net.host', visibleIf: { 'net.on': true }, run() {} },
        help: { label: 'Help', section: 'Server', href: '/help' },
      },
    },
  })
  expect((await layout()).pages.flatMap(actionsIn)).toEqual([
    {
      id: 'ping',
      label: 'Ping',
      in: 'net#Server',
      after: 'net.host',
      visibleIf: [{ path: 'net.on', at: [], oneOf: [true] }],
    },
    { id: 'help', label: 'Help', in: 'net#Server', href: '/help' },
  ])
  expect((await post('actions/help')).status).toBe(404)
})

test('an action that a hidden key or a secret rules out does not run', async () => {
  const run = vi.fn()
  const { post, config } = await served({
    schema: { token: t.string({ optional: true }) },
    page: { actions: { signIn: { label: 'Sign in', visibleIf: { token: null }, run } } },
  })
  expect((await post('actions/signIn')).ok).toBe(true)
  config.set('token', 'abc')
  expect((await post('actions/signIn')).status).toBe(409)
  expect(run).toHaveBeenCalledOnce()
})

test('inputs are checked and converted, and a typed secret is not repeated', async () => {
  const run = vi.fn(({ password }) => `wrong: ${password}`)
  const inputs = { password: t.string({ min: 8 }), wait: t.duration({ default: '1s' }) }
  const { post, heard } = await served({ page: { actions: { go: { label: 'Go', inputs, run } } } })
  expect(await post('actions/go', { inputs: { password: 'hunter', wait: 'x' } })).toMatchObject({
    status: 422,
    ok: false,
    issues: [{ path: 'password', text: 'Expected a text of at least 8 characters' }, { path: 'wait' }],
  })
  expect((await post('actions/go', { inputs: { password: 'hunter-22', other: 1 } })).status).toBe(422)
  expect((await post('actions/go', { inputs: [] })).status).toBe(400)
  expect(run).not.toHaveBeenCalled()
  await post('actions/go', { inputs: { password: 'hunter-22', wait: null } })
  expect(run.mock.calls[0][0]).toEqual({ password: 'hunter-22', wait: 1000 })
  expect(heard.join()).not.toContain('hunter')
})

test('inputs that name settings are their values as typed, and nothing is saved', async () => {
  const run = vi.fn()
  const { post, box } = await served({
    schema: { db: { port: t.port(), password: t.string(), id: t.int({ default: 1, readOnly: true }) } },
    files: { 'own.yaml': 'db: { port: 1, password: plum }\n' },
    page: { actions: { go: { label: 'Try', inputs: ['db.port', 'db.password', 'db.id'], run } } },
  })
  expect((await post('actions/go', { inputs: { 'db.port': 'x' } })).issues).toMatchObject([{ path: 'db.port' }])
  expect((await post('actions/go', { inputs: { 'db.id': 2 } })).status).toBe(422)
  await post('actions/go', { inputs: { 'db.port': '2' } })
  expect(run.mock.calls.map(([inputs]) => inputs)).toEqual([{ 'db.port': 2, 'db.password': 'plum', 'db.id': 1 }])
  expect(box.read('own.yaml')).toContain('port: 1')
})

test.each([
  [
    'https://id.example/?token=made-for-this',
    { ok: true, message: 'Go on', open: 'https://id.example/?token=made-for-this' },
  ],
  ['javascript:void 0', { ok: false, message: expect.stringContaining('no web address') }],
  ['https://id.example/?p=hunter%2F2', { ok: false, message: expect.stringContaining('holds a secret') }],
])('the address %s that an action answers', async (open, answer) => {
  const actions = { go: { label: 'Go', run: () => ({ message: 'Go on', open }) } }
  const { post } = await served({ schema: { password: 'hunter/2' }, page: { actions } })
  expect(await post('actions/go')).toEqual({ status: 200, ...answer })
})

test.each([
  [{ href: 'javascript:void 0', run: undefined }, 'is no web address'],
  [{ href: '/a' }, 'is a link'],
  [{ after: 'net.hots' }, 'Did you mean net.host?'],
  [{ after: 'net.id' }, 'net.id'],
  [{ inputs: ['net.hots'] }, 'Did you mean net.host?'],
  [{ inputs: { code: [] } }, 'is not a field'],
  [{ visibleIf: { 'net.hots': 'a' } }, 'Did you mean net.host?'],
])('an action with %j is refused at once', (action, message) => {
  const schema = { net: { host: 'a', id: t.int({ default: 1, hidden: true }) } }
  const config = loadConfigSync({ schema, sources: [fromObject({})] })
  const options = { authorize: () => 'write', actions: { go: { label: 'Go', run() {}, ...action } } }
  expect(errorOf(() => settingsHandler(config, options)).message).toContain(message)
})
