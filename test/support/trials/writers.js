import { setTimeout as sleep } from 'node:timers/promises'
import { seededRandom } from './random.js'

/** Has each of these members save over and over, and notes what it is told. They start paused. */
export function createWriters(members, seed, record) {
  let isRunning = false
  let loops = []
  const writers = members.map((member) => ({ member, random: seededRandom(`${seed} ${member.name}`), count: 0 }))

  const keepSaving = async (writer) => {
    const { member, random } = writer
    while (isRunning) {
      const id = `${member.name}n${++writer.count}${random.below(3) === 0 ? 'c' : ''}`
      record.saves.set(id, { outcome: 'in doubt' })
      const { error } = await member.call('saveEntry', id)
      const outcome = !error ? 'saved' : /cannot tell whether/.test(error) ? 'in doubt' : 'refused'
      record.saves.set(id, { outcome, error })
      await sleep(random.between(10, 250))
    }
  }
  return {
    resume() {
      isRunning = true
      loops = writers.map(keepSaving)
    },
    /** Waits for the saves that are under way. */
    async pause() {
      isRunning = false
      await Promise.all(loops)
    },
  }
}
