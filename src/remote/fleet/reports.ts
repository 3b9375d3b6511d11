// A report as a store keeps it. Fields may be added, and none may change its meaning.
import type { InstanceReport, Revision, RunningState } from '../../sources/fleet.js'
import { markOf } from '../continuity.js'
import type { Mark } from '../store.js'

interface StoredReport extends Omit<InstanceReport, 'id' | 'seenAt' | 'isNewest'> {
  version: number
  /** Tells the state of `revision` from another, where two readers may have numbered it differently. */
  state: string | undefined
}

const VERSION = 1
// Every change of a report is written by the whole fleet.
const MOST_ISSUES = 20

/** `loaded` is the newest state that the source has read, which counts where it gave no layer. */
export function formatReport(instance: string, running: RunningState, loaded: Mark | undefined): string {
  const { revision, state } = markOf(running.layer)
  const judged = running.judged ? markOf(running.judged) : loaded
  const issues = judged && judged.state !== state ? running.issues : []
  const refused = issues.slice(0, MOST_ISSUES).map(({ code, path }) => ({ code, path }))
  const report: StoredReport = {
    version: VERSION,
    instance,
    revision,
    state,
    ...(refused.length > 0 && { refused, refusedRevision: judged?.revision }),
    pending: running.pending,
    shadowed: running.shadowed,
    ...(running.ignored.length > 0 && { ignored: running.ignored }),
  }
  return JSON.stringify(report)
}

/** Gives nothing for a text that is no report. One of the `newest` state gets that revision, whatever it says. */
export function parseReport(
  { id, text, seenAt }: { id: string; text: string; seenAt: Date },
  newest?: Mark,
): InstanceReport | undefined {
  try {
    const { version, instance, state, refused, refusedRevision, pending, shadowed, ...report }: StoredReport =
      JSON.parse(text)
    if (version !== VERSION || typeof instance !== 'string') return undefined
    const isNewest = newest !== undefined && state === newest.state
    const revision: Revision | undefined = isNewest ? newest.revision : report.revision
    const refusal = refused && !isNewest && { refused: [...refused], refusedRevision }
    const keys = { pending: [...pending], shadowed: [...shadowed], ignored: [...(report.ignored ?? [])] }
    return { id, instance, revision, ...refusal, ...keys, seenAt, isNewest }
  } catch {
    return undefined
  }
}
