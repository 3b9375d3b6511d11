// History and `set --confirm` with real processes, on three members of etcd and on Redis.
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { buildFirstRelease, FIRST_RELEASE, hasFirstRelease } from '../../scripts/first-release.js'
import { projectFor, STORES, schema } from '../fleet/support.js'
import { open, until } from '../remote/support.js'
import { required } from '../support/needs.js'
import { scratch } from '../support/servers/process.js'

const OPTIONS = { history: 500, report: { ttl: '10m' }, timeout: '30s', retries: 20 }

// A host named `slow...` opens once the file `go` is there, and one named `...bad` then refuses.
const WORKER = `
  import { existsSync } from 'node:fs'
  import { setTimeout as sleep } from 'node:timers/promises'
  import { loadConfig } from 'varve'
  import definition from './varve.config.mjs'
  const config = await loadConfig(definition, { watch: true, onWarning: ({ message }) => console.error(message) })
  await config.resource?.('db.host', {
    timeout: '10m',
    async open(host) {
      if (process.env.LATE) return
      if (host.startsWith('slow')) console.log('trying')
      while (host.startsWith('slow') && !existsSync('go')) await sleep(20)
      if (host.endsWith('bad')) throw new Error('no route')
    },
  })
  config.on('error', () => {})
  process.stdin.on('data', (line) => config.save(JSON.parse(line)).then(() => console.log('saved')))
  for await (const db of config.observe('db')) console.log(JSON.stringify(db))`

const canBuildRelease = required(
  hasFirstRelease(),
  'the first release in a fleet',
  `this checkout lacks the commit ${FIRST_RELEASE}`,
)
const folder = scratch('release')
let firstRelease
afterAll(folder.remove)

for (const { name, isInstalled, start, newPlace } of STORES) {
  describe.skipIf(!isInstalled())(`a fleet on ${name}`, { timeout: 240_000 }, () => {
    let server
    beforeAll(async () => {
      server = await start({ size: 3 })
    })
    afterAll(() => server?.stop())

    const setUp = async (count, options) => {
      const place = newPlace(server)
      const project = projectFor(place, { ...OPTIONS, ...options }, { 'worker.mjs': WORKER })
      const config = await open(place.source(OPTIONS), { schema })
      await config.save({ 'db.host': 'good' })
      const workers = Array.from({ length: count }, () => project.start(['worker.mjs']))
      const reporting = (number) => until(async () => expect(await config.instances()).toHaveLength(number))
      await holding(workers, 'good')
      await reporting(count)
      return {
        ...project,
        ...{ place, config, workers, reporting },
        /** Runs the command as far as the moment when every worker is trying the value. */
        async begin(host) {
          const command = project.varve('set', 'db.host', host, '--confirm', '3m', '--json')
          await until(() => workers.map(({ stdout }) => expect(stdout, command.stderr).toContain('trying')))
          return command
        },
        go: () => project.box.write('go', ''),
        storedHost: async () => (await open(place.source(OPTIONS), { schema })).values.db.host,
      }
    }
    const holding = (workers, host) =>
      until(() =>
        workers.map(({ stdout, stderr }) =>
          expect(stdout.match(/"host":"[^"]*"/g)?.at(-1), stderr).toBe(`"host":"${host}"`),
        ),
      )
    const verdictOf = async (command) => {
      const { status, stdout, stderr } = await command.ended
      expect(stdout, stderr).not.toBe('')
      const { outcome, instances } = JSON.parse(stdout)
      return { status, outcome, results: instances.map(({ result }) => result).sort() }
    }

    test('an instance that dies is dropped, and one that joins is not waited for', async () => {
      const fleet = await setUp(3, { report: { ttl: '6s' } })
      const command = await fleet.begin('slow')
      fleet.workers[0].child.kill('SIGKILL')
      const late = fleet.start(['worker.mjs'], { LATE: '1' })
      await holding([late], 'slow')
      late.child.kill('SIGSTOP')
      fleet.go()
      expect(await verdictOf(command)).toEqual({
        status: 0,
        outcome: 'confirmed',
        results: ['confirmed', 'confirmed', 'left'],
      })
    })

    test('a change that every instance dies of is taken back', async () => {
      const fleet = await setUp(2, { report: { ttl: '2s' } })
      const command = fleet.varve('set', 'db.host', 'slow', '--confirm', '10s', '--json')
      await until(() => fleet.workers.map(({ stdout }) => expect(stdout).toContain('trying')))
      for (const { child } of fleet.workers) child.kill('SIGKILL')
      expect(await verdictOf(command)).toMatchObject({ status: 1, outcome: 'taken back' })
      expect(await fleet.storedHost()).toBe('good')
    })

    test('a killed command undoes nothing, and the history shows the way back', async () => {
      const fleet = await setUp(2)
      const command = await fleet.begin('slow and bad')
      command.child.kill('SIGKILL')
      fleet.go()
      await until(async () =>
        expect(await fleet.config.instances()).toMatchObject([{ refused: [{}] }, { refused: [{}] }]),
      )
      expect(await fleet.storedHost()).toBe('slow and bad')
      const listed = await fleet.varve('instances').ended
      expect([listed.status, listed.stdout]).toEqual([1, expect.stringMatching(/refused \d+: db.host \(resource\)/)])
      const [, { revision }] = await fleet.config.history()
      expect((await fleet.varve('rollback', String(revision)).ended).status).toBe(0)
      expect((await fleet.varve('instances', '--wait', '1m').ended).status).toBe(0)
    })

    test.each([
      ['slow', { status: 0, outcome: 'confirmed' }, 'slow'],
      ['slow and bad', { status: 1, outcome: 'taken back' }, 'good'],
    ])(
      'the verdict on "%s" stands when the leader, or the only server, is lost meanwhile',
      async (host, verdict, left) => {
        const fleet = await setUp(3)
        const command = await fleet.begin(host)
        const victim = (await server.leader?.()) ?? server
        await victim.kill()
        fleet.go()
        if (victim !== server) await command.ended
        await victim.start()
        expect(await verdictOf(command)).toMatchObject(verdict)
        expect(await fleet.storedHost()).toBe(left)
        await holding(fleet.workers, left)
      },
    )

    test('racing commands each leave their entry, and a refusal undoes no other', async () => {
      const fleet = await setUp(2)
      const bad = await fleet.begin('slow and bad')
      const others = [1, 2, 3, 4].map((number) =>
        fleet.varve('set', `quotas.q${number}`, String(number), '--by', `writer ${number}`),
      )
      fleet.go()
      for (const { ended } of others) expect(await ended).toMatchObject({ status: 0 })
      expect(await verdictOf(bad)).toMatchObject({ status: 1, outcome: 'taken back' })
      await fleet.config.reload()
      expect(fleet.config.values).toMatchObject({ db: { host: 'good' }, quotas: { q1: 1, q2: 2, q3: 3, q4: 4 } })
      const authors = (await fleet.config.history()).map(({ by }) => by)
      expect([authors.length, authors.filter((by) => by?.startsWith('writer')).length]).toEqual([7, 4])
    })

    test('the command does not report, even where it watches', async () => {
      const fleet = await setUp(1)
      const page = fleet.varve('ui', '--port', '0')
      const program = 'console.log(process.env.SHOP_BANNER); process.stdin.resume()'
      const supervisor = fleet.varve('run', '--watch', '--', process.execPath, '-e', program)
      await until(() => expect(page.stdout + page.stderr).toContain('http://'))
      await fleet.config.save({ banner: 'changed' })
      await until(() => expect(supervisor.stdout).toContain('changed'))
      expect(await fleet.config.instances()).toHaveLength(1)
      supervisor.child.kill()
      await supervisor.ended
    })

    test.skipIf(!canBuildRelease)(
      'a process of the first release runs undisturbed, and its saves have no author',
      async () => {
        firstRelease ??= buildFirstRelease(folder.dir)
        const fleet = await setUp(1)
        const old = projectFor(fleet.place, { create: undefined }, { 'worker.mjs': WORKER }, firstRelease)
        const worker = old.start(['worker.mjs'])
        await holding([worker], 'good')
        expect(await verdictOf(fleet.varve('set', 'db.host', 'better', '--confirm', '1m', '--json'))).toMatchObject({
          results: ['confirmed'],
        })
        await holding([worker], 'better')
        worker.child.stdin.write('{"db.host":"of old"}')
        await holding([worker, ...fleet.workers], 'of old')
        await fleet.config.save({ banner: 'new' }, { by: 'ana' })
        const [mine, theirs, before] = await fleet.config.history()
        expect([mine.by, theirs.by, theirs.changes]).toEqual([
          'ana',
          undefined,
          [{ path: 'db.host', previous: 'better', next: 'of old' }],
        ])
        await fleet.config.rollback(before.revision)
        await holding([worker, ...fleet.workers], 'better')
        expect([worker.stderr, worker.stdout.match(/"host"/g).length]).toEqual(['', 4])
      },
    )
  })
}
