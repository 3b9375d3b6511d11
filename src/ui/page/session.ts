import { own, valueAt } from '../../tree/tree.js'
import type { Condition, Control, Entry, Json, Refusal, State } from '../protocol.js'
import { call, describeFailure, Refused } from './api.js'
import { Connection } from './connection.js'
import { type Draft, rebase } from './drafts.js'
import { afterClick } from './focus.js'
import type { ActionPlace, Place } from './places.js'
import { isSame, isUnreadable, words } from './text.js'

interface Change {
  place: Place
  entry: Entry
  draft: Draft
}

/** What the person has done since the server last spoke. */
export class Session extends Connection {
  drafts = new Map<string, Draft>()
  /** What Discard took away, until the next edit. */
  discarded?: Map<string, Draft>
  refusals: Refusal[] = []
  /** What came of the last save, until the next edit. With `asking`, the refusals are questions. */
  outcome?: 'saved' | 'refused' | 'asking'
  /** The id of the action that ran last, while it is in view. */
  lastAction?: string
  /** The fields that the first set-up has asked for. They stay on its page once they are mended. */
  readonly needed = new Set<string>()
  /** The fields that a save was refused for. They show whatever their conditions say, or nobody could mend them. */
  private readonly revealed = new Set<string>()

  isEditable(path: string): boolean {
    return this.mayWrite && !this.entry(path)?.locked
  }

  /** With what has been typed. */
  value(path: string): Json {
    const draft = this.isEditable(path) ? this.drafts.get(path) : undefined
    return draft ? draft.value : (this.entry(path)?.value ?? null)
  }

  /** `item` is the item of a list or map that a member is in. */
  meets(conditions: readonly Condition[] = [], item?: Json): boolean {
    return conditions.every(({ path, at, oneOf }) => {
      const value = valueAt(path === undefined ? item : this.value(path), at) as Json | undefined
      return oneOf.some((wanted) => isSame(wanted, value ?? null))
    })
  }

  isShown(place: Place | ActionPlace): boolean {
    if (this.meets(place.conditions)) return true
    if ('action' in place) return false
    const { path } = place.control
    // What keeps the configuration from loading shows too, unless a choice that would settle it is being made.
    const isDecided = place.conditions.some((it) => this.drafts.has(it.path as string))
    return this.revealed.has(path) || (!isDecided && Boolean(this.state?.setup?.some((it) => it.path === path)))
  }

  /** The drafts that a save would send. One whose field is hidden again is kept, but does not count. */
  changes(): Change[] {
    return [...this.drafts].flatMap(([path, draft]) => {
      const [place, entry] = [this.places.get(path), this.entry(path)]
      return place && entry && this.isEditable(path) && this.isShown(place) ? { place, entry, draft } : []
    })
  }

  edit({ path }: Control, value: Json, isUnset = false): void {
    const entry = this.entry(path) as Entry
    // While a save is under way, the value to come back to is not known yet.
    if (!isUnset && !this.isSaving && !entry.isRefused && isSame(value, entry.value)) this.drafts.delete(path)
    else this.drafts.set(path, { value, isUnset, stamp: this.drafts.get(path)?.stamp ?? entry.stamp })
    this.forget(path)
  }

  undo(path: string): void {
    this.drafts.delete(path)
    this.forget(path)
  }

  keepMine(path: string): void {
    this.drafts.set(path, { ...(this.drafts.get(path) as Draft), stamp: (this.entry(path) as Entry).stamp })
    this.forget(path)
  }

  discard(): void {
    this.discarded = this.drafts
    this.drafts = new Map()
    this.settle(undefined, [])
  }

  /** Brings back what was discarded, or with `false` lets it go. */
  restore(isWanted = true): void {
    if (isWanted) this.drafts = this.discarded ?? this.drafts
    this.discarded = undefined
    this.onChange()
  }

  /** Asks the server what a save would say of one setting, and shows those of its refusals that are due. */
  async check(path: string, isDue: (refusal: Refusal) => boolean): Promise<void> {
    const draft = this.drafts.get(path)
    if (!draft) return
    const readable = this.changes().filter((change) => !isUnreadable(change.draft.value))
    // Without an answer there is nothing to add: the banner tells of the connection, and Save checks again.
    const found = isUnreadable(draft.value)
      ? [refuse(words.notJson, path)]
      : await send('check', readable).then(
          ({ issues }) => issues,
          () => [],
        )
    await afterClick()
    if (
      this.drafts.get(path) !== draft ||
      this.isSaving ||
      this.refusals.some((it) => it.path === path && this.outcome)
    )
      return
    const mine = found.filter((it) => it.path === path && it.text !== words.conflicts && isDue(it))
    this.refusals = [...this.refusals.filter((it) => it.path !== path), ...mine]
    this.onChange()
  }

  async save(askFirst = true): Promise<void> {
    const sent = this.changes()
    if (sent.length === 0 || this.isSaving) return
    const unreadable = sent.flatMap(({ place, draft }) =>
      isUnreadable(draft.value) ? refuse(words.notJson, place.control.path) : [],
    )
    if (unreadable.length > 0) return this.settle('refused', unreadable)
    this.isSaving = true
    this.onChange()
    try {
      const { issues, state } = await send('save', sent, askFirst)
      for (const { place, draft } of issues.length === 0 ? sent : []) {
        const { path } = place.control
        const latest = this.drafts.get(path)
        // What was typed while the save ran builds on it.
        if (latest && latest !== draft)
          this.drafts.set(path, rebase(draft, latest, path, own(state.settings, path)?.stamp ?? ''))
        else this.drafts.delete(path)
      }
      this.accept(state)
      this.isSaving = false
      this.settle(
        issues.length === 0 ? 'saved' : issues.every(({ code }) => code === 'marker') ? 'asking' : 'refused',
        issues,
      )
    } catch (error) {
      this.isSaving = false
      this.settle('refused', [
        { ...refuse(describeFailure(error)), code: error instanceof Refused ? 'invalid' : 'partial' },
      ])
    }
  }

  settle(outcome: Session['outcome'], refusals: Refusal[]): void {
    this.outcome = outcome
    this.refusals = refusals
    if (refusals.length === 0) this.revealed.clear()
    for (const { path } of refusals) {
      const place = this.places.get(path)
      if (place && !this.isShown(place)) this.revealed.add(path)
    }
    this.onChange()
  }

  protected override accept(state: State): void {
    super.accept(state)
    for (const { path } of state.setup ?? []) this.needed.add(path)
    for (const [path, { value, isUnset }] of this.drafts) {
      const entry = this.entry(path)
      const isDone = isUnset
        ? !entry?.isSaved
        : !entry?.isRefused && typeof value !== 'object' && isSame(value, entry?.value)
      if (!entry || isDone) this.drafts.delete(path)
    }
  }

  /** What was said of a setting no longer holds once it is edited. */
  private forget(path: string): void {
    this.refusals = this.refusals.filter((refusal) => refusal.path !== path && this.drafts.size > 0)
    if (this.refusals.length === 0) this.outcome = undefined
    this.discarded = undefined
    this.onChange()
  }
}

function send(route: 'check' | 'save', sent: readonly Change[], askFirst?: boolean) {
  const changes = sent.map(({ place, draft: { value, isUnset, stamp } }) => ({
    path: place.control.path,
    stamp,
    ...(isUnset ? { unset: true } : { value }),
  }))
  return call<{ issues: Refusal[]; state: State }>(route, { body: { changes, askFirst } })
}

function refuse(text: string, path = ''): Refusal {
  return { code: 'invalid', path, at: [], message: text, text }
}
