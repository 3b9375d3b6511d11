import { existsSync, readdirSync, rmSync } from 'node:fs'
import { cached, fromObject } from 'varve'
import { describe, expect, test } from 'vitest'
import { open, statusOf, until, watch } from '../remote/support.js'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { down, file, setUp } from './cached-support.js'

describe('with no file', () => {
  test('a function is read again every ttl, its last answer outlives a failure, and nothing is written', async () => {
    const { cwd } = sandbox()
    let answer = async () => ({ banner: 'one' })
    const config = await watch(
      cached(() => answer(), { ttl: 20 }),
      { cwd },
    )
    answer = down().load
    await until(() => expect([config.values.banner, statusOf(config).stale]).toEqual(['one', true]))
    answer = async () => ({ banner: 'two' })
    await until(() => expect([config.values.banner, statusOf(config).stale]).toEqual(['two', false]))
    expect(readdirSync(cwd)).toEqual([])
  })

  test('it needs no options, and a first failure is an error', async () => {
    const sources = [fromObject({ banner: 'one' }), fromObject({ zones: ['east'] })]
    expect((await open(cached(sources))).values).toMatchObject({ banner: 'one', zones: ['east'] })
    expect((await rejectionOf(open(cached(down('a'))))).message).toContain('no route')
  })
})

test('a misspelt option is one warning, with the near name', async () => {
  const config = await open(cached([fromObject({}), fromObject({})], { file, maxage: '1h' }), { cwd: sandbox().cwd })
  await config.reload()
  expect(config.seen.warnings).toMatchObject([{ message: 'cached has no option maxage', hint: 'Did you mean maxAge?' }])
})

describe('a write that fails', () => {
  test('is tried again, though nothing changes', async () => {
    const { box, source, stored } = await setUp()
    box.write('.cache', 'a file, not a folder')
    const config = await open(source())
    rmSync(box.path('.cache'))
    await until(() => expect(stored().layers[0].values).toEqual({ banner: 'one' }))
    expect(config.seen.warnings).toHaveLength(1)
  })

  test("does not later replace another process's newer copy", async () => {
    const { box, server, source, stored } = await setUp()
    const elsewhere = sandbox()
    box.write('.cache', 'a file, not a folder')
    elsewhere.write('.cache', 'the same')
    await open(source())
    server.answer = { banner: 'two' }
    await open(source({ file: box.path('newer.json') }))
    rmSync(box.path('.cache'))
    box.write(file, box.read('newer.json'))
    // A retry that began later, and has failed more often, has had its turn after the first one's.
    await open(source({ file: elsewhere.path(file) }))
    await new Promise((resolve) => setTimeout(resolve, 300))
    rmSync(elsewhere.path('.cache'))
    await until(() => expect(existsSync(elsewhere.path(file))).toBe(true))
    expect(stored().layers[0].values).toEqual({ banner: 'two' })
  })
})
