// Saves a change, waits for the running instances to take it, and takes it back if they do not.
import { ConfigError, isConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Runtime } from '../runtime/runtime.js'
import type { SourceState } from '../runtime/source-state.js'
import { chooseTarget, namesOf } from '../save/target.js'
import type { FleetSession, Instance, InstanceReport, Revision } from '../sources/fleet.js'
import { overlaps, type Segment, toSegments } from '../tree/path.js'
import { chooseSource, openFleet } from './choose.js'
import { listInstances } from './names.js'
import { issuesIn, restore } from './restore.js'
import { keepAsking } from './wait.js'

/** What became of the change at one instance. With `shadowed`, `ignored` and `pending` it was taken, but not tried. */
export interface Answer extends Pick<Instance, 'id' | 'instance' | 'refused'> {
  result: 'confirmed' | 'refused' | 'silent' | 'left' | 'shadowed' | 'ignored' | 'pending'
}

export interface Verdict {
  /** `unchanged` is a value that the source held already, and that not all have taken. */
  outcome: 'confirmed' | 'taken back' | 'overwritten' | 'not taken back' | 'unchanged'
  /** The revision that the save made, and the one that took it back. */
  revision: Revision | undefined
  takenBackAt?: Revision | undefined
  /** Why it did not pass. */
  reason?: string
  /** What kept the reports from being read, or the change from being taken back. */
  error?: ConfigError
  instances: Answer[]
}

export interface ConfirmRequest {
  key: readonly Segment[]
  /** In milliseconds. */
  patience: number
  by: string | undefined
  /** The source that was named, if any. */
  to: string | undefined
  save(to: string): Promise<void>
  onProgress(answers: Answer[]): void
}

const UNTRIED = ['shadowed', 'ignored', 'pending'] as const

export async function saveAndConfirm(runtime: Runtime, request: ConfirmRequest): Promise<Verdict> {
  const state = chooseReporting(runtime, request)
  const name = namesOf(state)[0] as string
  const fleet = openFleet(state)
  const { instances: awaited } = await fleet.instances({ withTimes: false })
  if (awaited.length === 0) {
    const message = `no instance reports to ${name}, so none could confirm the change`
    const hint = 'nothing was saved; start the processes with watch: true, or leave out --confirm'
    throw new ConfigError([{ code: 'source', path: '', message, hint }], runtime.setup)
  }
  const earlierIssues = issuesIn(runtime.tryEvaluate(runtime.current()))
  await request.save(name)

  const revision = fleet.savedRevision
  let instances = awaited.map((before) => judge(before, { ...before, isNewest: false }, revision, request.key))
  let isOvertaken = false
  const fault = await keepAsking(request.patience, async () => {
    const reports =
      revision === undefined ? (await fleet.instances({ withTimes: false })).instances : await fleet.peekInstances()
    const byId = new Map(reports.map((report) => [report.id, report]))
    instances = awaited.map((before) => judge(before, byId.get(before.id), revision, request.key))
    isOvertaken = reports.some((report) => Number(report.revision) > Number(revision))
    request.onProgress(instances)
    // After an outage of the store every report may have expired, and the instances are about to come back.
    const isOpen = instances.some(has('silent')) || instances.every(has('left'))
    return instances.some(has('refused')) || !isOpen
  })
  const reason = findReason(instances)
  const verdict = { revision, instances, ...(reason && { reason }), ...(isConfigError(fault) && { error: fault }) }
  if (revision === undefined) return { outcome: reason ? 'unchanged' : 'confirmed', ...verdict }
  if (reason)
    return {
      outcome: 'taken back',
      ...verdict,
      ...(await takeBack(runtime, state, { ...request, reason, earlierIssues })),
    }
  // An instance that has gone straight to a later revision has tried this one's value only if that still has it.
  return { outcome: isOvertaken && (await isOverwritten(fleet)) ? 'overwritten' : 'confirmed', ...verdict }
}

/** Only a source with reports can be confirmed, so where there is one it needs no naming. */
export function chooseReporting(runtime: Runtime, { to, key }: Pick<ConfirmRequest, 'to' | 'key'>): SourceState {
  const reporting = runtime.sources.filter(({ source }) => source.fleet?.report)
  if (to === undefined && reporting.length <= 1) return chooseSource(runtime, 'report', undefined)
  const state = chooseTarget(runtime, to, [{ path: key }])
  return reporting.includes(state) ? state : chooseSource(runtime, 'report', namesOf(state)[0], 'to')
}

function judge(
  before: InstanceReport,
  now: InstanceReport | undefined,
  saved: Revision | undefined,
  key: readonly Segment[],
): Answer {
  const answer = (result: Answer['result']): Answer => ({ id: before.id, instance: before.instance, result })
  if (!now) return answer('left')
  // A revision that was there before the save may be high because it is of a store that has been rebuilt since.
  const isSince = (part: 'revision' | 'refusedRevision') =>
    now[part] !== before[part] && Number(now[part]) >= Number(saved)
  if (saved === undefined ? now.isNewest : isSince('revision')) {
    const covers = (keys: readonly string[] = []) => keys.some((other) => overlaps(toSegments(other), key))
    return answer(UNTRIED.find((reason) => covers(now[reason])) ?? 'confirmed')
  }
  const hasRefused = now.refused && (saved === undefined || isSince('refusedRevision'))
  return hasRefused ? { ...answer('refused'), refused: now.refused } : answer('silent')
}

function has(result: Answer['result']): (answer: Answer) => boolean {
  return (answer) => answer.result === result
}

function findReason(answers: readonly Answer[]): string | undefined {
  const [refusing, silent] = [has('refused'), has('silent')].map((test) => listInstances(answers.filter(test)))
  if (refusing) return `${refusing} refused it`
  if (silent) return `${silent} did not answer`
  return answers.every(has('left')) ? 'every instance left' : undefined
}

async function takeBack(
  runtime: Runtime,
  state: SourceState,
  { by, reason, earlierIssues }: Pick<ConfirmRequest, 'by'> & { reason: string; earlierIssues: readonly Issue[] },
): Promise<Partial<Verdict>> {
  const fleet = openFleet(state)
  const message = `take back revision ${fleet.savedRevision}: ${reason}`
  try {
    return {
      takenBackAt: await restore(runtime, state, (verify) => fleet.takeBack({ by, message, verify }), earlierIssues),
    }
  } catch (error) {
    if (!isConfigError(error)) throw error
    const isConflict = error.issues.every(({ code, path }) => code === 'conflict' && path !== '')
    return isConflict ? { outcome: 'overwritten' } : { outcome: 'not taken back', error }
  }
}

async function isOverwritten(fleet: FleetSession): Promise<boolean> {
  return (await fleet.findOverwritten()).length > 0
}
