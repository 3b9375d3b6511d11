// From `import` to the first value, in fresh processes: 200 keys, two files, ten variables and two flags.
import { CONTENDERS } from '../contenders.js'
import { interleave, nodes, table, target } from '../support.js'
import { workload } from '../workload.js'

const ROUNDS = 31
const TARGETS = {
  JSON: (major, way) => (way === 'require' ? 0.8 : major >= 24 ? 0.65 : 0.5),
  YAML: () => 0.35,
}

export default function coldStart() {
  const names = Object.keys(CONTENDERS).filter((name) => name !== 'Map.get')
  const [json, yaml] = ['json', 'yaml'].map((format) => {
    const work = workload(200, { format })
    return interleave(work.scripts(names), { ...work, rounds: ROUNDS })
  })
  table([
    ['library', 'validates', 'JSON, ms', 'YAML, ms'],
    ...names.map((name) => [
      name,
      CONTENDERS[name].validates ? 'yes' : 'no',
      json[name].total,
      name === 'dotenv' ? '' : yaml[name].total,
    ]),
  ])

  // Here the YAML also has comments in other scripts, and a list of maps.
  const cases = nodes().flatMap(({ node, major }) =>
    Object.keys(TARGETS).flatMap((format) =>
      ['import', 'require'].map((way) => {
        const work = workload(200, { format: format.toLowerCase(), way, isRich: format === 'YAML' })
        const { varve, convict } = interleave(work.scripts(['varve', 'convict']), { ...work, node, rounds: ROUNDS })
        return { major, format, way, times: [varve.total, convict.total], ratio: varve.total / convict.total }
      }),
    ),
  )
  console.log()
  table([
    ['Node', 'files', 'by', 'Varve, ms', 'convict, ms', 'ratio'],
    ...cases.map(({ major, format, way, times, ratio }) => [major, format, way, ...times, ratio]),
  ])
  for (const { major, format, way, ratio } of cases)
    target(`against convict, Node ${major}, ${format}, by ${way}`, ratio, TARGETS[format](major, way))
}
