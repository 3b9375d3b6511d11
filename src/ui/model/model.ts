import type { Config, Runtime, Snapshot, Status } from '../../internal.js'
import { runtimeOf, secretsIn } from '../../internal.js'
import { scrubber } from '../../report/mask.js'
import { nearest } from '../../report/suggest.js'
import { formatWarning } from '../../report/text.js'
import { put } from '../../tree/tree.js'
import { misuse, type PageOptions } from '../options.js'
import type { Entry, Layout, State } from '../protocol.js'
import { entryOf, type Scene } from './entries.js'
import { chooseLocale, Language } from './language.js'
import { layoutOf } from './layout.js'
import { type Node, type Outline, outlineOf } from './outline.js'
import { heldAt } from './shown.js'
import { digest, Stamps } from './stamps.js'
import { targetsOf } from './targets.js'

/** All that is worked out from one snapshot. */
export interface Picture extends Scene {
  outline: Outline
  entries: Record<string, Entry>
  entriesId: string
  shape: string
  layoutId: string
}

/** A configuration as the page sees it. The work is done when someone asks, and once for each snapshot. */
export class Model {
  readonly runtime: Runtime
  private readonly stamps = new Stamps()
  private last?: Picture

  constructor(
    readonly config: Config,
    readonly options: PageOptions,
  ) {
    this.runtime = config && runtimeOf(config)
    if (!this.runtime) throw misuse('the settings page needs a loaded configuration', 'give it what loadConfig returns')
    if (config.parent) throw misuse('the settings page cannot show a scope', 'give it the whole configuration')
    // Mistakes in the options show at the start, and not to the first visitor.
    targetsOf(this.runtime, this.wanted, options.to)
    if (this.runtime.setup.schema) this.checkSections()
  }

  get running(): Snapshot {
    return this.runtime.snapshot as Snapshot
  }

  get wanted(): Snapshot {
    return this.runtime.wanted ?? this.running
  }

  get isClosed(): boolean {
    return this.runtime.listeners.isClosed
  }

  layout(acceptedLanguages: string): Layout {
    const { outline, layoutId } = this.picture()
    return { id: layoutId, ...this.draw(outline, acceptedLanguages) }
  }

  state(): Omit<State, 'access'> {
    const { entries, entriesId, layoutId } = this.picture()
    const troubles = troublesIn(this.config.status())
    return { revision: digest([entriesId, layoutId, troubles]), layout: layoutId, settings: entries, troubles }
  }

  picture(): Picture {
    const { running, wanted, last } = this
    const seals = [...this.runtime.seals]
    if (last?.running === running && last.wanted === wanted && last.seals.length === seals.length) return last
    const scene = { running, wanted, seals, targets: targetsOf(this.runtime, wanted, this.options.to) }
    const outline = outlineOf(wanted)
    const entries: Record<string, Entry> = {}
    for (const [id, node] of outline.settings) {
      const entry = entryOf(node, scene)
      put(entries, id, { ...entry, stamp: this.stamps.of(id, entry.value, heldAt(wanted, node.path)) })
    }
    // Only the fields that no schema declares can differ from one snapshot to the next.
    const shape = digest([...outline.settings.values()].map(({ id, field, isInferred }) => [id, isInferred && field]))
    const layoutId = last?.shape === shape ? last.layoutId : digest(this.draw(outline, ''))
    this.last = { ...scene, outline, entries, entriesId: digest(entries), shape, layoutId }
    return this.last
  }

  /** Tells the application of a fault that the browser is not told. */
  warn(message: string): void {
    this.runtime.warn({ code: 'source', path: '', message: scrubber(secretsIn(this.wanted))(message) })
  }

  private draw(outline: Outline, acceptedLanguages: string): Omit<Layout, 'id'> {
    const { translations = {} } = this.options
    const language = new Language(translations, chooseLocale(translations, acceptedLanguages))
    return layoutOf({ setup: this.runtime.setup, outline, language }, this.options)
  }

  private checkSections(): void {
    const groupsIn = ({ members = [] }: Node): string[] =>
      members.flatMap((member) => (member.members ? [member.id, ...groupsIn(member)] : []))
    const placed = Object.entries(this.options.actions ?? {}).filter(([, { section }]) => section)
    const groups = placed.length > 0 ? groupsIn(outlineOf(this.wanted).root) : []
    for (const [id, { section = '' }] of placed) {
      if (!groups.includes(section))
        throw misuse(`the action ${id} names the section ${section}, which is no group`, choicesHint(section, groups))
    }
  }
}

function troublesIn({ sources }: Status): State['troubles'] {
  // Where it is not known which source is at fault, several carry the one error.
  const errors = new Set(sources.flatMap(({ error }) => error ?? []))
  return [...errors].map((error) => ({
    source: sources.flatMap((source) => (source.error === error ? source.name : [])).join(', '),
    reason: error.issues.every(({ code }) => code === 'stale') ? 'stale' : 'refused',
    messages: error.issues.slice(0, 10).map(formatWarning),
  }))
}

function choicesHint(given: string, known: readonly string[]): string {
  const near = nearest(given, known)
  return near ? `Did you mean ${near}?` : `there are ${known.slice(0, 20).join(', ') || 'none'}`
}
