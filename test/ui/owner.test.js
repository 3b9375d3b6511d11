// The page in a real browser, used as a device's owner would.
import { createServer } from 'node:http'
import { t } from 'varve'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { controlsOn, eventually, inBrowser, violationsIn } from '../support/browser.js'
import { listening, served } from './support.js'

const PHONE = { viewport: { width: 375, height: 667 }, hasTouch: true }

inBrowser('an owner', (open) => {
  async function shown({ browser, ...definition }) {
    const server = await served(definition)
    const page = await open(server.url, browser)
    const select = (name) => page.getByRole('combobox', { name, exact: true })
    return { ...server, ...controlsOn(page), files: server.box, page, select }
  }

  test("resets to the maker's value, and types a number beside its unit", async () => {
    const { files, box, button, row, select, save } = await shown({
      schema: {
        limit: 100,
        wait: t.duration(),
        size: t.bytes(),
        plain: t.duration(),
        long: t.duration(),
        fresh: t.duration({ optional: true }),
      },
      files: {
        'base.yaml': 'limit: 90\n',
        'own.yaml': 'limit: 80\nwait: 30s\nsize: 512MiB\nplain: 120000\nlong: 1h\n',
      },
    })
    await row('limit').getByText('base.yaml: 90').waitFor()
    await button('Reset: Limit').click()
    await box('Wait').fill('60')
    await box('Size').fill('1024')
    expect([await box('Plain').inputValue(), await select('Unit of Plain').inputValue()]).toEqual(['2', 'm'])
    await select('Unit of Plain').selectOption('hours')
    await box('Long').fill('1h 30m')
    await box('Fresh').pressSequentially('1.5')
    expect([await box('Long').inputValue(), await select('Unit of Long').inputValue()]).toEqual(['90', 'm'])
    await save()
    expect(files.read('own.yaml')).toBe('wait: 60s\nsize: 1024MiB\nplain: 7200000\nlong: 1h 30m\nfresh: 1.5s\n')
    expect(await box('Limit').inputValue()).toBe('90')
  })

  test('is told in German on leaving a field, on a phone where the bar and the banner stay in view', async () => {
    const filler = Object.fromEntries(Array.from({ length: 15 }, (_, index) => [`key${index}`, 1]))
    const { page, config, server, box, button, row } = await shown({
      schema: { level: t.int({ default: 1, min: 0, max: 100 }), gain: t.number({ default: 0 }), ...filler },
      page: { translations: { de: {} } },
      browser: { ...PHONE, locale: 'de-DE' },
    })
    await box('Level').fill('150')
    await box('Gain').fill('1,5')
    await row('level').getByText('Erwartet wird eine ganze Zahl von 0 bis 100').waitFor()
    expect((await page.locator('.bar').boundingBox()).height).toBeLessThan(70)
    await button('Verwerfen').click()
    await button('Rückgängig').and(page.locator(':focus')).press('Enter')
    await box('Level').fill('50')
    await button('Speichern').click()
    await eventually(() => config.values).toMatchObject({ level: 50, gain: 1.5 })
    await row('key8').scrollIntoViewIfNeeded()
    await server.close()
    const { y, height } = await page.getByText('Die Verbindung ist unterbrochen').boundingBox()
    expect([y > 0, y + height < 667]).toEqual([true, true])
  })

  test('in German, is not taken to mean one by 1.000', async () => {
    const { config, box, button } = await shown({
      schema: { gain: t.number({ default: 0 }), size: t.bytes({ default: '2MB' }) },
      page: { translations: { de: {} } },
      browser: { locale: 'de-DE' },
    })
    for (const name of ['Gain', 'Size']) {
      await box(name).fill('1.000')
      await box(name).blur()
      await eventually(() => box(name).getAttribute('aria-invalid')).toBe('true')
      await box(name).fill('1,125')
    }
    await button('Speichern').click()
    await eventually(() => config.values).toEqual({ gain: 1.125, size: 1_125_000 })
  })

  test('renames a key, looks at a typed password, reads what a list change does, and is asked before a marker', async () => {
    const { page, files, config, box, button, save } = await shown({
      schema: { shares: t.map(t.url(), { default: { demo: 'smb://demo' } }), password: '', zones: t.list(t.string()) },
      files: { 'own.yaml': 'shares: { attic: "smb://a:plum@attic", loft: "smb://loft" }\nzones: [a, b, c, d]\n' },
    })
    await box('Rename attic').fill('loft')
    await page.getByText('That name is in use').waitFor()
    await page.keyboard.type('2')
    await page.getByLabel('Password', { exact: true }).fill('pear')
    await button('Show what was typed').click()
    expect(await page.getByLabel('Password', { exact: true }).getAttribute('type')).toBe('text')
    await box('Zones 1').fill('x')
    await button('Remove: Zones 3').click()
    await button('3 unsaved changes').click()
    expect(await page.locator('.changes li > span').allTextContents()).toEqual([
      'Removed: attic\nAdded: loft2: smb://a:[secret]@attic',
      'Empty → ••••••••',
      '1. a → x\nRemoved: c',
    ])
    expect(await violationsIn(page)).toEqual([])
    await save()
    expect(config.values.shares).toMatchObject({ loft: 'smb://loft', loft2: 'smb://a:plum@attic' })

    await button('Remove: demo').click()
    await button('Save').click()
    await page.getByRole('dialog').getByText('other programs may not understand').waitFor()
    await button('Cancel').click()
    expect(files.read('own.yaml')).not.toContain('$')
    await button('Save').click()
    await button('Save anyway').click()
    await eventually(() => Object.keys(config.values.shares).sort()).toEqual(['loft', 'loft2'])
  })

  test('switches an optional group, and sees one branch of a union', async () => {
    const store = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('disk'), folder: z.string() }),
      z.object({ kind: z.literal('s3'), bucket: z.string() }),
    ])
    const { page, config, box, select, save } = await shown({
      schema: z.object({ all: z.object({ proxy: z.object({ host: z.string() }).optional(), store }) }),
      files: { 'own.yaml': 'all: { store: { kind: disk, folder: a } }\n' },
    })
    expect([await box('Host').count(), await box('Bucket').count()]).toEqual([0, 0])
    await page.getByRole('switch', { name: 'Use Proxy' }).check()
    await box('Host').fill('p')
    await select('Kind').selectOption('s3')
    await box('Bucket').fill('b')
    expect(await box('Folder').count()).toBe(0)
    await save()
    expect(config.values.all).toEqual({ proxy: { host: 'p' }, store: { kind: 's3', bucket: 'b' } })
    await page.getByRole('switch', { name: 'Use Proxy' }).uncheck()
    await save()
    expect(config.values.all.proxy).toBeUndefined()
  })

  test('finds the way among 106 pages, by keyboard and on a phone', async () => {
    const group = (index) => [`page${index}`, { first: `value-${index}`, second: 1 }]
    const { page, box, button } = await shown({
      schema: Object.fromEntries(Array.from({ length: 106 }, (_, index) => group(index))),
      files: { 'own.yaml': 'page70: { second: 2 }\n' },
      page: { actions: { scan: { label: 'Scan the disks', section: 'page9', run() {} } } },
      browser: PHONE,
    })
    const paths = () => page.locator('.row').evaluateAll((rows) => rows.map((row) => row.dataset.path))
    await page.keyboard.press('Tab')
    await page.keyboard.press('Enter')
    await box('First').and(page.locator(':focus')).waitFor()
    expect(await page.getByRole('link', { name: 'Page1' }).count()).toBe(0)
    await button('Menu').click()
    expect(await violationsIn(page)).toEqual([])
    await page.getByRole('link', { name: 'Page105' }).click()
    await eventually(() => box('First').inputValue()).toBe('value-105')
    await page.locator('#search').fill('value-104')
    await eventually(paths).toEqual(['page104.first'])
    await box('First').fill('other')
    await page.locator('#search').fill('disks')
    await button('Scan the disks').waitFor()
    await page.locator('#search').fill('')
    await button('Changed only').click()
    await eventually(paths).toEqual(['page70.second', 'page104.first'])
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375)
  })

  test('repairs a switch that holds nonsense, and removes a key that the schema refuses', async () => {
    const { files, server, button, select } = await shown({
      isLoaded: false,
      unknown: 'error',
      schema: { net: { on: true } },
      files: { 'own.yaml': 'net:\n  on: maybe\n  old: 1\n' },
    })
    await select('On').selectOption('Off')
    await button('Remove: Old').click()
    await button('Save').click()
    await server.ready
    expect(files.read('own.yaml')).toBe('net:\n  on: false\n')
  })

  test('jumps to a section of a long page', async () => {
    const keys = Array.from({ length: 60 }, (_, index) => [
      `key${index}`,
      t.int({ default: 1, section: `Part ${Math.floor(index / 20)}` }),
    ])
    const { page, box, button } = await shown({ schema: Object.fromEntries(keys) })
    await button('Part 2').click()
    await box('Key40').and(page.locator(':focus')).waitFor()
  })

  test('is sent on by an action, in a tab that learns nothing of the token', async () => {
    const referrers = []
    const origin = await listening(
      createServer((request, response) => response.end(`${referrers.push(request.headers.referer)}`)),
    )
    const run = () => ({ message: 'Finish there', open: `${origin}/sign-in` })
    const { page, button } = await shown({ page: { actions: { go: { label: 'Go', run } } } })
    const [tab] = await Promise.all([page.context().waitForEvent('page'), button('Go').click()])
    await tab.waitForURL(`${origin}/sign-in`)
    expect(await page.getByRole('link', { name: 'Open' }).getAttribute('href')).toBe(`${origin}/sign-in`)
    expect([referrers[0], await tab.evaluate(() => window.opener)]).toEqual([undefined, null])
  })
})
