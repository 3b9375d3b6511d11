// The manual's programs, beside the first release in the same run.
import { join } from 'node:path'
import { buildFirstRelease, FIRST_RELEASE, hasFirstRelease } from '../../scripts/first-release.js'
import { PROGRAMS, prepare } from '../programs.js'
import { interleave, nodes, project, root, table, target } from '../support.js'

export default function programs() {
  if (!hasFirstRelease()) return console.log(`Skipped: this clone does not have the commit ${FIRST_RELEASE}`)
  const packages = { varve: root, released: buildFirstRelease(join(project({}), 'released')) }
  const rows = Object.entries(PROGRAMS).flatMap(([name, program]) => {
    const { scripts, ...options } = prepare(program, packages)
    return nodes().flatMap(({ node, major }) => {
      const times = interleave(scripts, { ...options, node, rounds: 21 })
      return ['import', 'require'].map((way) => {
        const [now, then] = Object.keys(packages).map((each) => times[`${each} ${way}`].total)
        return [name, major, way, now, then, now / then]
      })
    })
  })
  table([['program', 'Node', 'by', 'ms', `${FIRST_RELEASE}, ms`, 'ratio'], ...rows])
  for (const [name, major, way, , , ratio] of rows)
    target(`${name}, Node ${major}, by ${way}`, ratio, name.includes(' with ') ? 0.667 : 0.5)
}
