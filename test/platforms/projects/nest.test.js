import { describe, expect, test } from 'vitest'
import { getJson, hasNode24, useExample } from './example.js'

describe.runIf(hasNode24('the NestJS example'))('NestJS', () => {
  const app = useExample('nest', { needsNode24: true })
  const command = ['node', 'dist/main.js']

  test('a controller is given the configuration, and a bad one stops the start with the report', async () => {
    await app.run(['nest', 'build'])
    const { url } = await app.serve((port) => ({ command, env: { SHOP_PORT: port, SHOP_ORDERS_TIMEOUT: '2s' } }))
    expect(await getJson(`${url}/orders/limits`)).toEqual({ pageSize: 50, timeout: 2000 })
    const { status, stderr } = await app.attempt(command, { env: { SHOP_ORDERS_TIMEOUT: 'soon' } })
    expect(status).toBe(1)
    expect(stderr).toContain('SHOP_ORDERS_TIMEOUT')
    expect(stderr).not.toMatch(/^\s+at /m)
  })

  test('a misspelt path fails the build, with the keys that were possible', async () => {
    app.edit('src/orders.controller.ts', (text) => text.replace("'orders.pageSize'", "'orders.pagesize'"))
    const { status, stdout, stderr } = await app.attempt(['nest', 'build'])
    expect(status).toBe(1)
    expect(stdout + stderr).toMatch(/parameter of type '("orders\.(pageSize|timeout)"( \| )?){2}'/)
  })
})
