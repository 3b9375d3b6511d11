import type { Issue } from '../report/issue.js'
import type { Layer, SourceContext } from '../sources/source.js'
import type { Call, Mark, Snapshot, Store } from './store.js'

/** A snapshot, and what is odd about the step that led to it. */
export type Checked<Content> = Snapshot<Content> & { warning?: Issue | undefined }

/** Remembers that a store has held settings, so that losing them is not taken for a change that someone meant. */
export class Continuity<Content> {
  /** It stands until the store's content changes again. */
  warning: Issue | undefined
  /** The last state with anything in it. A cache file of an early release does not say which that was. */
  private last: Partial<Mark> | undefined
  private content: Content | undefined
  private hasRecalled = false

  constructor(private readonly store: Store<Content>) {}

  /** On the first load, learns what an earlier process saw. Tells whether that was news. */
  recall({ lastGood = [] }: SourceContext): boolean {
    if (this.hasRecalled) return false
    this.hasRecalled = true
    const copy = lastGood.find(({ values }) => Object.keys(values).length > 0)
    if (!copy || this.last) return false
    this.last = markOf(copy)
    return true
  }

  /** Reads the store, and throws if it has lost its settings. */
  async read(known: Snapshot<Content> | undefined, call: Call): Promise<Checked<Content>> {
    const { last } = this
    const next = await this.store.read(known, call)
    return { ...next, warning: last && (await this.store.findLoss?.(last, next, call)) }
  }

  accept({ content, warning, revision, state, cluster }: Checked<Content>): void {
    if (warning || content !== this.content) this.warning = warning
    this.content = content
    this.last = this.store.isEmpty?.(content) ? undefined : { revision, state, cluster }
  }
}

/** `cached` keeps these with its copy, and gives the copy to each load. */
export function markLayer(layer: Layer, { revision, state, cluster }: Mark): Layer {
  return { ...layer, revision, storeState: { state, ...(cluster && { cluster }) } }
}

export function markOf(layer: Layer | undefined): Partial<Mark> {
  return { ...layer?.storeState, revision: layer?.revision }
}
