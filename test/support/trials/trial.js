import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { scratch } from '../servers/process.js'
import { startProxy } from '../servers/proxy.js'
import { FAULTS, faultsOf } from './faults.js'
import { Member } from './member.js'
import { seededRandom } from './random.js'
import { createRecord, findViolations } from './record.js'
import { FIRST_STATE } from './settings.js'
import { createWriters } from './writers.js'

class GaveUp extends Error {}

/**
 * Takes a fleet of processes through one fault after another, each kind in turn, while some of them save. The seed
 * fixes the faults, their order and their lengths; how the processes interleave is the machine's doing.
 *
 * `store` comes from stores.js. `options` go to every source. `atEnd(trial)` may look at the calm fleet, and gives
 * further violations. `patience` is the seconds that catching up may take. Gives `{ violations, counts, record }`.
 */
export async function runTrial({ store, seed, faults = faultsOf(store), rounds = faults.length, ...more }) {
  const { dir, remove } = scratch('trial')
  const proxies = await Promise.all(store.ports.map((port) => startProxy(port, { records: false })))
  const trial = createTrial({ store, seed, proxies, dir, ...more })
  const { record, writers, members, operator } = trial
  const order = seededRandom(seed)
  const deck = []
  try {
    await store.restore(FIRST_STATE)
    for (const member of [...members, operator]) await trial.until(`${member.name} starts`, () => isStarted(member))
    writers.resume()
    await catchUp(trial, 'the start')
    for (let round = 1; round <= rounds; round++) {
      if (deck.length === 0) deck.push(...order.shuffle(faults))
      await playRound(deck.pop(), round, { ...trial, random: seededRandom(`${seed} ${round}`) })
    }
    await writers.pause()
    await trial.until('all agree and none is stale', () => isSettled(trial))
    record.incidents.push(...((await more.atEnd?.(trial)) ?? []))
  } catch (error) {
    if (!(error instanceof GaveUp)) throw error
    record.incidents.push(error.message)
  } finally {
    const paused = writers.pause()
    record.held = Object.fromEntries(trial.watchers.map(({ name, values }) => [name, values]))
    await Promise.all([...members, operator].map((member) => member.kill()))
    await Promise.all([paused, ...proxies.map((proxy) => proxy.stop())])
    remove()
  }
  record.stored = await store.read()
  return { violations: findViolations(record), counts: countsOf(trial), record }
}

/** Three processes watch and three save. Every other one has a cache, and those that save watch too where they can. */
function createTrial({ store, seed, proxies, dir, options, patience = 90 }) {
  const record = createRecord()
  const common = { options: { name: 'store', poll: 200, timeout: 2000, ...store.options, ...options }, lowestLevel: 1 }
  const ports = proxies.map(({ port }) => port)
  const members = ['r1', 'r2', 'r3', 'w1', 'w2', 'w3'].map((name, index) => {
    const source = (name.startsWith('w') && store.writesTo) || { ...store.source(ports, index), watch: true }
    const cache = index % 2 === 0 && source.watch ? join(dir, `${name}.json`) : undefined
    return new Member(name, { ...common, ...source, cache }, record)
  })
  const direct = store.writesTo ?? store.source(store.ports, 0)
  const until = async (what, check) => {
    for (const end = Date.now() + patience * 1000; !(await check()); await sleep(25)) {
      if (Date.now() > end) throw new GaveUp(`gave up waiting until ${what}`)
    }
  }
  return {
    ...{ store, proxies, record, members, until, played: [] },
    watchers: members.filter(({ settings }) => settings.watch),
    writers: createWriters(members.slice(3), seed, record),
    operator: new Member('operator', { ...common, ...direct, lowestLevel: 0 }, createRecord()),
  }
}

/** During each fault, a process that has a cache is killed and must start again. */
async function playRound(fault, round, trial) {
  const { members, random, record } = trial
  const [length, member] = [random.between(300, 3000), random.pick([members[0], members[2]])]
  const end = await FAULTS[fault](trial)
  trial.played.push(fault)
  try {
    const lasting = sleep(length)
    await member.kill()
    const failure = await member.start()
    if (failure) throw new GaveUp(`${member.name} did not start in round ${round} (${fault}): ${failure}`)
    await lasting
  } finally {
    await end()
  }
  await catchUp(trial, `round ${round} (${fault})`)
  if (record.incidents.length > 0) throw new GaveUp(`stopped after round ${round} (${fault})`)
}

/** Waits until each writer has saved again, and each watcher has those saves. */
async function catchUp({ record, members, watchers, until }, after) {
  const before = record.saves.size
  for (const { name } of members.slice(3)) {
    const findSaved = () =>
      [...record.saves].slice(before).find(([id, { outcome }]) => id.startsWith(name) && outcome === 'saved')
    await until(`${name} saves after ${after}`, findSaved)
    const [id] = findSaved()
    for (const watcher of watchers)
      await until(`${watcher.name} has ${id} after ${after}`, () => watcher.values.entries[id])
  }
}

async function isStarted(member) {
  return (await member.start()) === undefined
}

async function isSettled({ store, watchers }) {
  const stored = await store.read()
  const statuses = await Promise.all(watchers.map((watcher) => watcher.call('status')))
  const isCalm = statuses.every(({ result }) => result?.sources.every(({ stale, error }) => !stale && !error))
  return isCalm && watchers.every(({ values }) => isDeepStrictEqual(values, stored))
}

function countsOf({ record: { saves, lives, stored, answers }, played }) {
  const idsWith = (wanted) => [...saves].filter(([, { outcome }]) => outcome === wanted).map(([id]) => id)
  return {
    faults: played.length,
    answersCut: answers.cut,
    acknowledgementsLost: answers.lost,
    states: lives.reduce((sum, { states }) => sum + states.length, 0),
    saved: idsWith('saved').length,
    refused: idsWith('refused').length,
    inDoubt: idsWith('in doubt').length,
    inDoubtAndApplied: idsWith('in doubt').filter((id) => stored.entries?.[id]).length,
  }
}
