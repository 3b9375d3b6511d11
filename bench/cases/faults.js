// The long run of the fault trials, which test/platforms runs once for each store. It counts, and times nothing.
// TRIAL_STORE=etcd picks one store.
import { faultsOf } from '../../test/support/trials/faults.js'
import { STORES } from '../../test/support/trials/stores.js'
import { runTrial } from '../../test/support/trials/trial.js'
import { table, target } from '../support.js'

const SEEDS = [1, 2, 3]
const TURNS_OF_EACH_FAULT = 2

const HEADINGS = {
  faults: 'faults',
  answersCut: 'answers cut',
  acknowledgementsLost: 'acknowledgements lost',
  states: 'states held',
  saved: 'saves acknowledged',
  refused: 'refused',
  inDoubt: 'in doubt',
  inDoubtAndApplied: 'of those, applied',
  violations: 'violations',
}

export default async function run() {
  console.log(`3 processes watch and 3 save; seeds ${SEEDS.join(', ')}; etcd has 3 members\n`)
  const totals = []
  for (const [name, { isInstalled, start }] of Object.entries(STORES)) {
    if ((process.env.TRIAL_STORE ?? name) !== name || !isInstalled()) continue
    const trials = []
    for (const seed of SEEDS) trials.push(await count(name, await start({ size: 3 }), seed))
    totals.push([name, ...Object.keys(HEADINGS).map((key) => trials.reduce((sum, counts) => sum + counts[key], 0))])
  }
  // As text, since the table rounds numbers.
  table([['store', ...Object.values(HEADINGS)], ...totals.map((row) => row.map(String))])
  target(
    'violations',
    totals.reduce((sum, row) => sum + row.at(-1), 0),
    0,
  )
}

async function count(name, store, seed) {
  const rounds = TURNS_OF_EACH_FAULT * faultsOf(store).length
  const { counts, violations } = await runTrial({ store, seed, rounds }).finally(store.stop)
  for (const line of violations) console.log(`${name}, seed ${seed}: ${line}`)
  return { ...counts, violations: violations.length }
}
