// Each store through each kind of fault, once. `npm run bench -- faults` is the long run, and TRIAL_SEED picks another.
import { beforeAll, describe, expect, test } from 'vitest'
import { during } from '../remote/support.js'
import { faultsOf } from '../support/trials/faults.js'
import { findViolations } from '../support/trials/record.js'
import { FIRST_STATE, stampOf } from '../support/trials/settings.js'
import { STORES } from '../support/trials/stores.js'
import { runTrial } from '../support/trials/trial.js'

const seed = process.env.TRIAL_SEED ?? 1
const timeout = 600_000
const checksIn = (violations) => [...new Set(violations.map((line) => line.split(':')[0]))]

for (const [name, { isInstalled, start }] of Object.entries(STORES)) {
  test.skipIf(!isInstalled())(`a fleet on ${name} keeps its promises (seed ${seed})`, { timeout }, async () => {
    const store = await during(start())
    const { violations, counts } = await runTrial({ store, seed })
    expect(violations).toEqual([])
    expect(counts.faults).toBe(faultsOf(store).length)
    expect(counts.answersCut).toBeGreaterThan(0)
    if (store.isWriteAnswer) expect(counts.acknowledgementsLost).toBeGreaterThan(0)
    expect(counts.saved).toBeGreaterThan(3 * counts.faults)
  })
}

describe.skipIf(!STORES.Redis.isInstalled())('a trial fails', { timeout }, () => {
  const startRedis = () => during(STORES.Redis.start())

  test('on a store that comes back from an old backup', async () => {
    const redis = await startRedis()
    const store = { ...redis, restore: () => redis.restore(FIRST_STATE) }
    const { violations } = await runTrial({ store, seed, faults: ['wiped'] })
    expect(checksIn(violations)).toEqual(expect.arrayContaining(['ordered', 'kept', 'durable']))
  })

  test('on processes that take a wiped store for an empty one', async () => {
    const options = { optional: true, create: false }
    const { violations } = await runTrial({ store: await startRedis(), seed, faults: ['wiped'], options })
    expect(checksIn(violations)).toContain('whole')
  })

  describe('on a good record with one thing changed', () => {
    let good
    beforeAll(async () => {
      const store = await STORES.Redis.start()
      const { lives, saves, incidents, stored, held } = (await runTrial({ store, seed, rounds: 0 }).finally(store.stop))
        .record
      good = { lives, saves, incidents, stored, held }
    }, timeout)

    const hold = (record, ...states) => record.lives.push({ name: 'another', states })
    const withSave = (state, id) => ({
      ...state,
      entries: { ...state.entries, [id]: stampOf(id) },
      twins: { ...state.twins, [id]: stampOf(id) },
    })
    const savedId = ({ saves }) => [...saves.keys()].find((id) => saves.get(id).outcome === 'saved')

    test.each([
      ['nothing', [], () => {}],
      ['a crash', ['running'], (record) => record.incidents.push('r1 crashed')],
      ['a number cut short', ['whole'], (record) => hold(record, { ...record.stored, level: 2 })],
      ['half a save', ['whole'], (record) => hold(record, { ...record.stored, twins: FIRST_STATE.twins })],
      ['a count made twice', ['whole'], (record) => hold(record, { ...record.stored, tally: record.stored.tally + 1 })],
      ['a value of nobody', ['written'], (record) => hold(record, withSave(record.stored, 'x'))],
      ['"not saved" said untruly', ['written'], (record) => record.saves.set(savedId(record), { outcome: 'refused' })],
      ['"saved" said untruly', ['durable'], (record) => record.saves.set('x', { outcome: 'saved' })],
      ['a step back', ['kept'], (record) => hold(record, record.stored, FIRST_STATE)],
      ['a process left behind', ['agreed'], (record) => Object.assign(record.held, { r1: FIRST_STATE })],
      [
        'two histories',
        ['ordered'],
        (record) => {
          record.saves.set('x', { outcome: 'in doubt' })
          hold(record, withSave(FIRST_STATE, 'x'))
        },
      ],
    ])('%s: %j', (_what, checks, change) => {
      const record = structuredClone(good)
      change(record)
      expect(checksIn(findViolations(record))).toEqual(checks)
    })
  })
})
