import { spawn } from 'node:child_process'
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createPassStore, hasPass } from '../support/pass.js'
import { root, sandbox } from '../support/sandbox.js'
import { hasPostgres, startPostgres } from '../support/servers/postgres.js'

test.runIf(hasPass('the orders example') && hasPostgres('the orders example'))(
  'the orders example takes a password that is rotated in pass, and never fails a request',
  async () => {
    const postgres = await startPostgres()
    onTestFinished(postgres.stop)
    await postgres.query("create role orders login password 'first-plum'")
    const store = createPassStore({ 'orders/db': 'first-plum' })
    onTestFinished(store.remove)
    const box = sandbox({ 'package.json': { type: 'module' } }).link('pg')
    cpSync(join(root, 'examples/orders'), box.cwd, { recursive: true })

    const env = {
      ...store.env,
      PATH: process.env.PATH,
      ORDERS_PORT: 0,
      ORDERS_DB_PORT: postgres.port,
      REFRESH: '300ms',
    }
    const server = spawn(process.execPath, ['server.js'], { cwd: box.cwd, env })
    onTestFinished(() => server.kill())
    let log = ''
    for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (log += text))
    const logged = (pattern) => vi.waitFor(() => pattern.exec(log) ?? expect.fail(`no ${pattern} in\n${log}`), 60_000)
    const [url] = await logged(/http:\S+/)
    const ask = async () => (await fetch(url)).json()
    const before = await ask()
    expect(before.user).toBe('orders')

    store.insert('orders/db', 'second-plum')
    await logged(/keeping the last good settings[\s\S]*authentication failed/)
    expect(await ask()).toEqual(before)

    await postgres.query("alter role orders password 'second-plum'")
    await logged(/changed: db.password/)
    expect(await ask()).toEqual({ user: 'orders', connection: expect.toSatisfy((id) => id !== before.connection) })
    expect(log).not.toMatch(/plum|a query failed/)
  },
  180_000,
)
