// Building the schema, loading and validating, once imported; and the heap that stays in use, the library's code included.
import { CONTENDERS } from '../contenders.js'
import { interleave, table, target } from '../support.js'
import { workload } from '../workload.js'

const SIZES = [200, 10_000, 100_000]

export default function scale() {
  // node-config does its work while it is imported, so its time includes that. dotenv slows with the size of the environment.
  const names = Object.keys(CONTENDERS).filter((name) => !/Map|dotenv|conventions/.test(name))
  const results = SIZES.map((size) => {
    const work = workload(size)
    return interleave(work.scripts(names), { ...work, rounds: size < 100_000 ? 9 : 5 })
  })
  const timeOf = (name, figures) => (name === 'node-config' ? figures.total : figures.load)
  table([
    ['library', ...SIZES.map((size) => `${size} keys, ms`), ...SIZES.map((size) => `${size} keys, MiB`)],
    ...names.map((name) => [
      name,
      ...results.map((all) => timeOf(name, all[name])),
      ...results.map((all) => all[name].heap),
    ]),
  ])
  const [, medium, large] = results
  // Objects that all have the same keys are the best case for JSON.parse and for a merge, so both kinds are measured.
  const work = workload(100_000, { distinct: true })
  const { varve, 'merge by hand': byHand } = interleave(work.scripts(['varve', 'merge by hand']), {
    ...work,
    rounds: 5,
  })
  console.log(
    `With a name of its own for each key: ${Math.round(varve.load)} ms, and ${Math.round(byHand.load)} ms by hand`,
  )
  // A merge by hand has no schema, so the time that the harness takes to make the 100,000 fields is left out.
  const loading = ({ load, building }) => load - building
  console.log(
    `Of Varve's time, making the fields takes ${Math.round(large.varve.building)} and ${Math.round(varve.building)} ms`,
  )
  target('100,000 keys against a merge by hand, names repeated', loading(large.varve) / large['merge by hand'].load, 3)
  target('100,000 keys against a merge by hand, names distinct', loading(varve) / byHand.load, 3)
  target('100,000 keys against 10,000, time', large.varve.load / medium.varve.load, 12)
  target('100,000 keys against 10,000, memory', large.varve.heap / medium.varve.heap, 12)
}
