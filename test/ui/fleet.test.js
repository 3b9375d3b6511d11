// The history and the instances of a real Redis, through the routes and in a browser.
import { createServer } from 'node:http'
import { createClient } from 'redis'
import { loadConfig, t } from 'varve'
import { fromRedis } from 'varve/redis'
import { settingsHandler, toNodeHandler } from 'varve/ui'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { unique } from '../remote/support.js'
import { controlsOn, eventually, inBrowser, violationsIn } from '../support/browser.js'
import { hasRedis, startRedis } from '../support/servers/redis.js'
import { client, listening, served } from './support.js'

const schemaWith = (max) => ({
  db: { poolSize: t.int({ default: 10, max }), password: t.string({ optional: true }) },
  licence: t.string({ optional: true, hidden: true }),
})

test('without such a source there are no views', async () => {
  const { state, get } = await served()
  expect([(await state()).views, (await get('history')).status, (await get('instances')).status]).toEqual([
    undefined,
    404,
    404,
  ])
})

describe.skipIf(!hasRedis())('a source with a history and reports', () => {
  let redis
  beforeAll(async () => {
    redis = await startRedis()
  })
  afterAll(() => redis?.stop())

  async function fleet(more) {
    const key = `${unique('page')}.json`
    const start = async (instance, max) => {
      const connection = createClient({ url: redis.url })
      const source = fromRedis(connection, { name: 'store', key, create: true, history: 10, report: { instance } })
      const config = await loadConfig({
        schema: { ...schemaWith(max), ...more },
        sources: [source],
        watch: true,
        env: {},
        onWarning() {},
      })
      onTestFinished(async () => {
        await config.close()
        if (connection.isOpen) connection.destroy()
      })
      return config
    }
    const config = await start('web-1', 100)
    const authorize = ({ url }) => ({ access: url.includes('guest') ? 'read' : 'write', user: 'ann' })
    const url = `${await listening(createServer(toNodeHandler(settingsHandler(config, { authorize }))))}/?`
    return { config, start, url, key, ...client(url) }
  }

  test('a marker in the history neither shows a hidden member nor lets it be taken away', async () => {
    const seats = t.list({ name: t.string(), grant: t.string({ hidden: true }) }, { default: [] })
    const { config, get, post } = await fleet({ seats })
    await config.save({ 'db.poolSize': 20 })
    await config.save({ seats: { $append: [{ name: 'ann', grant: 'all' }] } })
    const [newest, first] = (await get('history')).sources[0].entries
    expect(newest.changes).toEqual([{ path: 'seats', next: { $append: [{ name: 'ann' }] } }])
    expect(await post('rollback', { source: 'store', revision: first.revision })).toMatchObject({ ok: false })
  })

  test('the history names the user, shows nothing hidden, and goes back only where a save could', async () => {
    const { config, url, key, save, get, post, heard } = await fleet()
    await save({ 'db.poolSize': 20 })
    await config.save({ licence: 'unseen' })
    await save({ 'db.poolSize': 30, 'db.password': 'unseen-too' })
    const [third, second, first] = (await get('history')).sources[0].entries
    expect([first, second]).toMatchObject([
      { by: 'ann', changes: [{ path: 'db.poolSize', next: 20 }] },
      { changes: [] },
    ])
    const back = ({ revision }, more) => post('rollback', { source: 'store', revision, ...more })

    expect(await back(first)).toMatchObject({ ok: false, message: expect.stringContaining('licence') })
    expect(await back(second, { newest: second.revision })).toMatchObject({
      ok: false,
      message: expect.stringContaining('meanwhile'),
    })
    expect((await back(second, { source: 'other' })).status).toBe(404)
    expect((await client(`${url}guest`).post('rollback', { source: 'store', revision: second.revision })).status).toBe(
      403,
    )
    expect(config.values.db.poolSize).toBe(30)
    expect(await back(second, { newest: third.revision })).toMatchObject({
      ok: true,
      message: expect.stringContaining('db.password'),
    })
    expect([config.values.db.poolSize, (await config.history())[0].by]).toEqual([20, 'ann'])
    expect(heard.join()).not.toContain('unseen')

    await redis.cli('set', key, '{"licence":"new"}')
    expect(await back(second)).toMatchObject({ ok: false, message: expect.stringContaining('Another tool') })
  })

  inBrowser('in a browser', (open) => {
    test('an instance that refused is seen, and the way back is taken', async () => {
      const { config, start, url } = await fleet()
      await config.save({ 'db.poolSize': 20 })
      const older = await start('web-2', 25)
      const page = await open(url)
      const { go, box, button, save } = controlsOn(page)
      await box('Pool size').fill('30')
      await save()
      await go('Instances')
      await eventually(() => page.locator('.record > p:first-child').allTextContents()).toEqual([
        'web-2Refused the change',
        'web-1Current',
      ])
      expect(await violationsIn(page)).toEqual([])
      await go('History')
      await page.getByText('20 → 30').waitFor()
      expect(await violationsIn(page)).toEqual([])
      await page
        .getByRole('button', { name: /Go back to this: Revision/ })
        .first()
        .click()
      await button('Go back to this').click()
      await page.getByText('30 → 20').waitFor()
      await eventually(() => older.status().sources[0].stale).toBe(false)
      expect(config.values.db.poolSize).toBe(20)
    })
  })
})
