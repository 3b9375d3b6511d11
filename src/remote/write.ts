import { failure, isConfigError, messageOf } from '../report/error.js'
import type { Origin } from '../report/issue.js'
import { maskUrls } from '../report/mask.js'
import type { Revision } from '../sources/fleet.js'
import type { Layer } from '../sources/source.js'
import { backoff, pause } from '../sources/timing.js'
import { isEqual } from '../tree/diff.js'
import type { Edit } from '../tree/edit.js'
import type { Segment } from '../tree/path.js'
import { isTree, type Tree, toIndex, valueAt } from '../tree/tree.js'
import type { Continuity } from './continuity.js'
import { StoreError, toConfigError } from './errors.js'
import type { Author, Journal, JournalKeeper } from './fleet/journal.js'
import { type Patience, withRetries } from './retry.js'
import type { Call, Change, Mark, Snapshot, Store } from './store.js'

export interface WriteRequest extends Author {
  /** The edits for what the store holds now. It is asked again after each lost race, and throws to refuse. */
  plan(base: Base): readonly Edit[]
  /** Throws to refuse the result. */
  approve?(next: Layer, current: Layer): void | Promise<void>
}

/** What a store holds at one moment. */
export interface Base {
  mark: Mark
  layer: Layer
  /** With any change that it has not recorded yet. */
  journal: Journal | undefined
}

/** A write that has been made. */
export interface Receipt {
  revision: Revision | undefined
  before: Tree
  after: Tree
}

export interface WriteTarget<Content> {
  store: Store<Content>
  continuity: Continuity<Content>
  history: JournalKeeper<Content> | undefined
}

/** A swap that has had no answer yet, and so may have worked or may still. */
interface Attempt<Content> {
  base: Base
  edits: readonly Edit[]
  change: Change<Content>
  /** That of its entry in the history. */
  id: string | undefined
}

/** Reads, plans and swaps, and starts again whenever another writer came first. Gives nothing if nothing changed. */
export async function write<Content>(
  target: WriteTarget<Content>,
  request: WriteRequest,
  patience: Patience,
): Promise<Receipt | undefined> {
  const { store, history } = target
  const unanswered = new Set<Attempt<Content>>()
  let lostRaces = 0

  const tryOnce = async (call: Call): Promise<Receipt | undefined | 'beaten'> => {
    const { snapshot, ...base } = await readBase(target, call)
    const earlier = settle(unanswered, base, snapshot)
    if (earlier) return earlier
    const edits = request.plan(base)
    const change = store.prepare(snapshot, edits)
    if (!change) return undefined
    await request.approve?.(change.layer, base.layer)
    const entry = base.journal && history?.append(base.journal, base.layer, change.layer, request)
    // The caller has been told by now that nothing was saved.
    call.signal.throwIfAborted()
    const attempt = { base, edits, change, id: entry?.id }
    unanswered.add(attempt)
    const outcome = await change.swap(call, entry).catch((error) => {
      if (error instanceof StoreError && (error.refused || !error.transient)) unanswered.delete(attempt)
      throw error
    })
    unanswered.delete(attempt)
    return outcome ? receiptFor(attempt, outcome.revision) : 'beaten'
  }

  try {
    return await withRetries(async (call) => {
      do {
        const outcome = await tryOnce(call)
        if (outcome !== 'beaten') return outcome
      } while (await pause(backoff(++lostRaces, 20, 500), call.signal))
      throw call.signal.reason
    }, patience)
  } catch (error) {
    throw unanswered.size > 0 ? inDoubt(error, store.origin) : notSaved(error, lostRaces, store.origin)
  }
}

export async function readBase<Content>(
  { store, continuity, history }: WriteTarget<Content>,
  call: Call,
): Promise<Base & { snapshot: Snapshot<Content> }> {
  for (;;) {
    const snapshot = await continuity.read(undefined, call)
    const layer = store.layerOf(snapshot.content) ?? store.blank()
    const journal = await history?.read(snapshot, layer, call)
    if (journal !== 'newer') return { snapshot, mark: snapshot, layer, journal }
    call.signal.throwIfAborted()
  }
}

/** Finds the unanswered swap that has worked, and forgets those that are proved not to have. */
function settle<Content>(
  unanswered: Set<Attempt<Content>>,
  now: Base,
  snapshot: Snapshot<Content>,
): Receipt | undefined {
  for (const attempt of unanswered) {
    const { base, edits, change, id } = attempt
    const fate = id === undefined ? undefined : now.journal?.fateOf(id, base.journal as Journal)
    if (typeof fate === 'number') return receiptFor(attempt, fate)
    if (fate === 'beaten' || change.wasBeaten?.(snapshot)) unanswered.delete(attempt)
    else if (fate !== 'open') {
      const agrees = (edit: Edit, { values }: Layer) => agreeOn(edit, now.layer.values, values)
      if (edits.every((edit) => agrees(edit, change.layer))) return receiptFor(attempt, snapshot.revision)
      // Made twice, the removal of an item would take its neighbour too.
      const isUnsafe = (edit: Edit) => scopeOf(edit, base.layer.values) !== edit.path && !agrees(edit, base.layer)
      if (edits.some(isUnsafe)) throw new StoreError('the answer was lost, and another writer has changed the list')
    }
  }
  return undefined
}

function receiptFor<Content>({ base, change }: Attempt<Content>, revision: Revision | undefined): Receipt {
  return { revision, before: base.layer.values, after: change.layer.values }
}

function agreeOn(edit: Edit, one: Tree, other: Tree): boolean {
  const scope = scopeOf(edit, other)
  return isEqual(valueAt(one, scope), valueAt(other, scope))
}

/** The whole list where the edit is inside one, since removing an item moves the next into its place. */
function scopeOf({ path }: Edit, values: Tree): readonly Segment[] {
  const list = path.findIndex((step, at) => toIndex(step) !== undefined && !isTree(valueAt(values, path.slice(0, at))))
  return list < 0 ? path : path.slice(0, list)
}

function inDoubt(error: unknown, origin: Origin): Error {
  const reasons = isConfigError(error) && error.issues.map(({ path, message }) => `${path} ${message}`.trim())
  const reason = reasons ? `the answer was lost, and then ${reasons.join('; ')}` : maskUrls(messageOf(error))
  const hint = 'all of the change was applied or none; reload to see which'
  return failure({ code: 'source', message: `cannot tell whether the settings were saved: ${reason}`, origin, hint })
}

function notSaved(error: unknown, lostRaces: number, origin: Origin): Error {
  if (lostRaces === 0 || !(error instanceof StoreError && error.transient)) return toConfigError(error, 'save', origin)
  const message = `cannot save the settings: other writers came first ${lostRaces} times, and then ${error.message}`
  return failure({ code: 'conflict', message, origin, hint: 'nothing was saved; try again, or raise timeout' })
}
