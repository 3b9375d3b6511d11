// The fault trials for `history`, `report` and `set --confirm`. TRIAL_SEED picks another order and other times.
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { describe, expect, test } from 'vitest'
import { STORES as PLACES, projectFor, schema } from '../fleet/support.js'
import { during, open, until, watch } from '../remote/support.js'
import { startProxy } from '../support/servers/proxy.js'
import { FAULTS, faultsOf } from '../support/trials/faults.js'
import { seededRandom } from '../support/trials/random.js'
import { createRecord } from '../support/trials/record.js'
import { STORES } from '../support/trials/stores.js'
import { runTrial } from '../support/trials/trial.js'

const seed = process.env.TRIAL_SEED ?? 1

for (const { name, newPlace } of PLACES) {
  describe.skipIf(!STORES[name].isInstalled())(`${name} (seed ${seed})`, { timeout: 900_000 }, () => {
    const startStore = () => during(STORES[name].start({ size: 3 }))

    test('every save that was made has one entry, and no other has any', async () => {
      const store = await startStore()
      // A wipe takes the history along, and the trial puts back only the settings.
      const faults = faultsOf(store).filter((fault) => fault !== 'wiped')
      let entries
      const atEnd = async ({ members: [, , , member], watchers, until }) => {
        entries = (await member.call('history')).result
        const revisions = async () => (await member.call('instances')).result?.map(({ revision }) => revision)
        const expected = watchers.map(() => entries[0].revision)
        await until('each watcher reports the newest revision', async () =>
          isDeepStrictEqual(await revisions(), expected),
        )
      }
      const options = { history: 100_000, report: { ttl: '3s' } }
      const { violations, record } = await runTrial({ store, seed, faults, options, atEnd })
      expect(violations).toEqual([])
      const made = Object.keys(record.stored.entries).filter((id) => id !== 'first')
      const recorded = entries.filter(({ message }) => message)
      expect(made.length).toBeGreaterThan(3 * faults.length)
      expect(recorded.map(({ message }) => message).sort()).toEqual(made.sort())
      for (const { message, changes } of recorded)
        expect(changes.map(({ path }) => path)).toContain(`entries.${message}`)
      const revisions = entries.map(({ revision }) => revision)
      expect(revisions).toEqual([...new Set(revisions)].sort((one, other) => other - one))
    })

    test('what set --confirm says of a change is true, whatever befalls the store meanwhile', async () => {
      const store = await startStore()
      const proxies = await Promise.all(store.ports.map((port) => during(startProxy(port))))
      const at = (ports) =>
        newPlace(
          {
            endpoints: ports.map((port) => `http://127.0.0.1:${port}`),
            url: `redis://127.0.0.1:${ports[0]}`,
            port: ports[0],
          },
          'shop',
        )
      const options = { history: 1000, report: true, timeout: '3s', poll: 200 }
      const place = at(proxies.map(({ port }) => port))
      const observer = await open(at(store.ports).source({ ...options, timeout: '30s', retries: 20 }), { schema })
      await observer.save({ banner: 'there' })
      const random = seededRandom(seed)
      const workers = []
      for (let count = 0; count < 3; count++) workers.push(await until(() => watch(place.source(options), { schema })))
      const isBad = (number) => number % 2 === 0
      // It takes a while, so that faults also begin between a save and its verdict.
      const tryOut = async (quotas) => {
        await sleep(300)
        if (Object.values(quotas).some(isBad)) throw new Error('no good')
      }
      for (const worker of workers) await worker.resource('quotas', { open: tryOut })

      const { varve } = projectFor(place, options)
      const faults = faultsOf(store).filter((fault) => fault !== 'wiped' && fault !== 'invalid')
      const outcomes = new Set()
      for (const [number, fault] of random
        .shuffle(faults)
        .flatMap((one) => [one, one])
        .entries()) {
        await until(async () => expect(await observer.instances()).toHaveLength(3))
        const command = varve('set', `quotas.q${number}`, String(number), '--confirm', '10s', '--json')
        await (random.below(3) === 0
          ? sleep(random.below(600))
          : Promise.race([command.ended, once(command.child.stderr, 'data')]))
        // The command may be past its last write, so no fault waits for one.
        const end = await FAULTS[fault]({ store, proxies, random, record: createRecord(), until() {} })
        await sleep(random.between(300, 3000))
        await end()
        const { status, stdout, stderr } = await command.ended
        const outcome = stdout ? JSON.parse(stdout).outcome : /may or may not/.test(stderr) ? 'in doubt' : 'not saved'
        outcomes.add(outcome)

        await observer.reload()
        const isThere = `q${number}` in observer.values.quotas
        const entries = (await observer.history()).filter(({ changes }) => changes[0]?.path === `quotas.q${number}`)
        const allowed = {
          confirmed: isBad(number) ? [] : [[0, true, 1]],
          'taken back': [[1, false, 2]],
          'not taken back': [
            [1, true, 1],
            [1, false, 2],
          ],
          'in doubt': [
            [1, true, 1],
            [1, false, 0],
          ],
          'not saved': [[1, false, 0]],
        }
        expect(allowed[outcome], `${fault}: ${outcome}\n${stderr}`).toContainEqual([status, isThere, entries.length])
        await observer.save({ [`quotas.q${number}`]: undefined })
      }
      expect([...outcomes]).toEqual(expect.arrayContaining(['confirmed', 'taken back']))
    })
  })
}
