import { own } from '../../tree/tree.js'
import type { Entry, Layout, State } from '../protocol.js'
import { call, Refused } from './api.js'
import { type ActionPlace, locateAll, type Place } from './places.js'
import { setWords } from './text.js'

/** What the server says, kept up to date. */
export class Connection {
  layout?: Layout
  state?: State
  everything: (Place | ActionPlace)[] = []
  /** The controls among them, by path. */
  places = new Map<string, Place>()
  status: 'online' | 'offline' | 'denied' = 'online'
  /** A save is under way, and will bring a state of its own. */
  isSaving = false
  onChange = (): void => {}

  /** Keeps up with the server for as long as the page is open. */
  async follow(): Promise<void> {
    for (;;) {
      // A browser has few connections to one server, and a tab that nobody sees must not hold one.
      while (document.hidden && this.state) await pause(300)
      const known = this.state
      try {
        const isCurrent = this.status === 'online' && known?.layout === this.layout?.id
        const after = isCurrent ? known?.revision : undefined
        const state = await call<State>('state', { after, signal: AbortSignal.timeout(40_000) })
        if (state.layout !== this.layout?.id) this.show(await call<Layout>('layout'))
        if (this.state === known && !this.isSaving) this.accept(state)
        this.status = 'online'
      } catch (error) {
        this.status = error instanceof Refused && [401, 403].includes(error.status) ? 'denied' : 'offline'
      }
      this.onChange()
      await pause({ online: 100, offline: 1500, denied: 10_000 }[this.status])
    }
  }

  entry(path: string): Entry | undefined {
    return this.state && own(this.state.settings, path)
  }

  get mayWrite(): boolean {
    return this.state?.access === 'write'
  }

  protected accept(state: State): void {
    // An entry that keeps its identity is not drawn again.
    const settings = Object.entries(state.settings).map(([path, entry]) => {
      const known = this.entry(path)
      return [path, JSON.stringify(known) === JSON.stringify(entry) ? known : entry]
    })
    this.state = { ...state, settings: Object.fromEntries(settings) }
  }

  private show(layout: Layout): void {
    this.layout = layout
    this.everything = locateAll(layout.pages)
    this.places = new Map(this.everything.flatMap((place) => ('control' in place ? [[place.control.path, place]] : [])))
    setWords(layout.words)
    document.documentElement.lang = layout.locale
  }
}

function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds))
}
