import { isConfigError } from '../report/error.js'
import type { FleetSession } from '../sources/fleet.js'

/**
 * Asks until `look` gives true or the time is up. A pause is a tenth of the time spent, and no shorter than the last
 * look took, since the store is busy with the reports. A failure is asked past, as while etcd elects a leader, and is
 * given back if it was the last word.
 */
export async function keepAsking(patience: number, look: () => Promise<boolean>): Promise<Error | undefined> {
  const start = performance.now()
  for (;;) {
    let fault: Error | undefined
    const before = performance.now() - start
    try {
      if (await look()) return undefined
    } catch (error) {
      if (!isConfigError(error)) throw error
      fault = error
    }
    const spent = performance.now() - start
    if (before >= patience || (fault && spent >= patience)) return fault
    await new Promise((resolve) =>
      setTimeout(resolve, Math.min(Math.max(spent / 10, spent - before, 5), 1000, patience - spent)),
    )
  }
}

export type Roster = Awaited<ReturnType<FleetSession['instances']>>

/** The instances, once there are some and all run the newest revision, or else when the time is up. */
export async function waitForNewest(
  fleet: FleetSession,
  patience: number,
  onProgress: (roster: Roster) => void,
): Promise<Roster> {
  await keepAsking(patience, async () => {
    const roster = await fleet.instances({ withTimes: false })
    onProgress(roster)
    return roster.instances.length > 0 && roster.instances.every(({ isNewest }) => isNewest)
  })
  return fleet.instances()
}
