// Changing a running configuration: the cost of a set, the time from a write to its subscriber, and memory over time.
import { interleave, project, table, target } from '../support.js'

const COMMON = `
import { renameSync, writeFileSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { fromEnv, fromFile, loadConfigSync, t } from 'varve'
import { median, percentile } from '${new URL('../support.js', import.meta.url)}'
const timed = (work) => {
  const start = performance.now()
  work()
  return performance.now() - start
}
const print = (figures) => console.log(JSON.stringify(figures))
`

const tree = ([width, ...rest], leaf) =>
  Object.fromEntries(Array.from({ length: width }, (_, at) => [`k${at}`, rest.length > 0 ? tree(rest, leaf) : leaf()]))

const SHAPES = { '100 x 50 x 20': [100, 50, 20], 'one flat group': [100_000] }

const setScript = (widths) => `${COMMON}
const tree = ${tree}
const schema = tree(${JSON.stringify(widths)}, () => t.int())
let config
const sources = [fromFile('${widths.length}.json'), fromEnv()]
const load = timed(() => (config = loadConfigSync({ name: 'app', schema, sources })))
const path = '${widths.map(() => 'k7').join('.')}'
// The garbage of the load is no cost of the first set.
gc()
const first = timed(() => config.set(path, 2))
let heard = 0
config.subscribe(path, () => heard++)
const rounds = ${widths.length > 1 ? 101 : 3}
const set = median(Array.from({ length: rounds }, (_, round) => timed(() => config.set(path, round + 3))))
if (heard !== rounds || config.get(path) !== rounds + 2) throw new Error('a set was lost')
print({ load, first, set })
`

const delayScript = (watch) => `${COMMON}
writeFileSync('app.json', '{ "round": 0 }')
const config = loadConfigSync({ schema: { round: t.int() }, sources: [fromFile('app.json')], watch: ${JSON.stringify(watch)} })
const alive = setInterval(() => {}, 1000)
const rounds = config.observe('round')
await rounds.next()
const delays = []
for (let round = 1; round <= 40; round++) {
  await pause(60)
  writeFileSync('app.tmp', JSON.stringify({ round }))
  const start = performance.now()
  renameSync('app.tmp', 'app.json')
  if ((await rounds.next()).value !== round) throw new Error('a change was lost')
  delays.push(performance.now() - start)
}
clearInterval(alive)
print({ median: median(delays), slowest: percentile(delays, 0.95) })
`

// Everything that could hold on to the past is in play: restart keys that wait in turn, seals, new map keys read
// through new scopes, new warnings, failures that nobody hears, templates, a function source, forks and the watcher.
const memoryScript = `${COMMON}
const boot = () => t.int({ default: 0, restart: true })
const schema = { round: 0, label: '', held: 0, one: boot(), two: boot(), tenants: t.map({ plan: '' }), bulk: t.map(t.int()) }
const bulk = Object.fromEntries(Array.from({ length: 20 }, (_, at) => ['k' + at, at]))
const write = (round) =>
  writeFileSync('app.json', JSON.stringify({
    round: round % 10 === 5 ? 'broken ' + round : round,
    label: 'round \${round}',
    one: round % 4 === 0 ? 0 : round,
    two: round % 4 === 2 ? 0 : round,
    tenants: { ['t' + round]: { plan: 'gold' } },
    bulk,
    ['stray' + round]: 1,
  }))
write(0)
const sources = [fromFile('app.json', { interpolate: true }), ({ label }) => ({ label: label + '!' })]
const config = loadConfigSync({ schema, sources, watch: true, derive: ({ round }) => ({ next: round + 1 }), onWarning() {} })
config.on('change', () => {})
const heap = {}
// Until then the heap also grows by the code that V8 compiles.
const WARM = 3000
for (let round = 1; round <= WARM + 10_000; round++) {
  write(round)
  await config.reload().catch(() => {})
  config.set('held', round)
  config.seal('bulk.k1')
  config.scope(['tenants', 't' + round]).get('plan')
  config.fork().subscribe('round', () => {})()
  if (round % 5000 !== WARM) continue
  if (config.values.label !== 'round ' + round + '!') throw new Error('a reload was lost')
  await pause(20)
  gc()
  heap[round - WARM] = process.memoryUsage().heapUsed / 2 ** 20
}
print(heap)
`

export default function live() {
  const sets = run(mapValues(SHAPES, setScript), 3)
  table([
    ['100,000 keys as', 'load, ms', 'first set, ms', 'set, ms', 'set, % of load'],
    ...Object.entries(sets).map(([shape, { load, first, set }]) => [shape, load, first, set, (100 * set) / load]),
  ])
  for (const [shape, { load, set }] of Object.entries(sets))
    target(`a set as % of a load, ${shape}`, (100 * set) / load, SHAPES[shape].length > 1 ? 2 : 10)

  const delays = run(mapValues({ 'watch: true': true, 'debounce: 0': { debounce: 0 } }, delayScript), 1)
  console.log()
  table([
    ['from a write to its subscriber', 'median, ms', '95th percentile, ms'],
    ...Object.entries(delays).map(([option, { median, slowest }]) => [option, median, slowest]),
  ])

  const { heap } = run({ heap: memoryScript }, 1)
  console.log()
  table([['reloads after the first 3,000', 'heap, MiB'], ...Object.entries(heap)])
  target('heap growth over 10,000 reloads, MiB', heap[10_000] - heap[0], 0.5)
}

function run(scripts, rounds) {
  const fileOf = (_script, index) => `${index}.mjs`
  const data = Object.values(SHAPES).map((widths) => [`${widths.length}.json`, JSON.stringify(tree(widths, () => 1))])
  const programs = Object.values(scripts).map((script, index) => [fileOf(script, index), script])
  const cwd = project(Object.fromEntries([...data, ...programs]))
  return interleave(mapValues(scripts, fileOf), { cwd, rounds, nodeArgs: ['--expose-gc'] })
}

function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value], index) => [key, change(value, index)]))
}
