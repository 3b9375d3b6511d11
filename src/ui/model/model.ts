import type { Runtime } from '../../internal.js'
import { getStatus, redact } from '../../internal.js'
import { formatWarning } from '../../report/text.js'
import { isEqual } from '../../tree/diff.js'
import { toSegments } from '../../tree/path.js'
import { put, valueAt } from '../../tree/tree.js'
import { checkActions } from '../actions/buttons.js'
import type { PageOptions } from '../options.js'
import type { Entry, Layout, State } from '../protocol.js'
import type { Drawing } from './conditions.js'
import { describeSetting, type Scene } from './entries.js'
import { chooseLocale, Language } from './language.js'
import { arrange, drawLayout } from './layout.js'
import { createOutline, type Outline } from './outline.js'
import { toRefusal } from './refusals.js'
import { concealHidden } from './restricted.js'
import { heldAt } from './shown.js'
import { digest, Stamps } from './stamps.js'
import type { Subject } from './subject.js'
import { findTargets, type Target } from './targets.js'

/** All that is worked out from one snapshot. */
export interface Picture extends Scene {
  outline: Outline
  entries: Record<string, Entry>
  entriesId: string
  layout: { id: string; shape: string; consulted: Drawing['consulted'] }
}

/** A configuration as the page sees it. The work is done when someone asks, and once for each snapshot. */
export class Model {
  private readonly stamps = new Stamps()
  private last?: Picture

  constructor(
    readonly subject: Subject,
    readonly options: PageOptions,
  ) {}

  get runtime(): Runtime {
    return this.subject.runtime
  }

  /** Throws for mistakes in the options, so that they show at the start and not to the first visitor. */
  checkOptions(): void {
    const { wanted } = this.subject
    const targets = findTargets(this.runtime, wanted, this.options.to)
    if (!this.options.actions) return
    const drawing = this.startDrawing(this.chooseLanguage(), {
      wanted,
      outline: this.outline(targets),
    })
    checkActions(this.options.actions, drawing, [...arrange(drawing).sections.keys()])
  }

  chooseLanguage(accepted?: string | null): Language {
    const { translations = {} } = this.options
    return new Language(translations, chooseLocale(translations, accepted ?? ''))
  }

  startDrawing(language: Language, { wanted, outline }: Pick<Picture, 'wanted' | 'outline'> = this.picture()): Drawing {
    return { snapshot: wanted, outline, language, consulted: [] }
  }

  layout(language: Language): Layout {
    return { id: this.picture().layout.id, ...drawLayout(this.startDrawing(language), this.options) }
  }

  state(language: Language): Omit<State, 'access'> {
    const picture = this.picture()
    const { entries, entriesId, layout } = picture
    const { issues } = this.subject
    const setup = issues?.map((issue) => toRefusal(issue, picture, language, true))
    const troubles = issues ? [] : listTroubles(this.runtime)
    const has = (option: 'history' | 'report') =>
      !issues && this.runtime.sources.some(({ source }) => source.fleet?.[option])
    const views = [
      ...(has('history') ? (['history'] as const) : []),
      ...(has('report') ? (['instances'] as const) : []),
    ]
    const revision = digest([entriesId, layout.id, troubles, issues ?? null])
    return { revision, layout: layout.id, settings: entries, troubles, setup, views: views[0] && views }
  }

  picture(): Picture {
    const { running, wanted, runtime } = this.subject
    const { last } = this
    const seals = [...runtime.seals]
    if (last?.running === running && last.wanted === wanted && last.seals.length === seals.length) return last
    const scene = { running, wanted, seals, targets: findTargets(runtime, wanted, this.options.to) }
    const outline = this.outline(scene.targets)
    const entries: Record<string, Entry> = {}
    for (const [id, node] of [...outline.settings, ...outline.switches]) {
      const entry = describeSetting(node, scene)
      put(entries, id, { ...entry, stamp: this.stamps.of(id, entry.value, heldAt(wanted, node.path)) })
    }
    this.last = {
      ...scene,
      outline,
      entries,
      entriesId: digest(entries),
      layout: this.identifyLayout({ wanted, outline }),
    }
    return this.last
  }

  /** Tells the application of a fault that the browser is not told. */
  warn(message: string): void {
    this.subject.warn({ code: 'source', path: '', message: redact(message, this.runtime.wanted ?? this.last?.wanted) })
  }

  private outline(targets: readonly Target[]): Outline {
    const { wanted, issues = [] } = this.subject
    const mounts = targets.map(({ at }) => at)
    const strays = issues.flatMap(({ code, path }) => (code === 'unknown' && path ? [toSegments(path)] : []))
    return createOutline(wanted, mounts, strays)
  }

  /** A layout changes only with the fields that no schema declares, and the keys that decide a condition here. */
  private identifyLayout(next: Pick<Picture, 'wanted' | 'outline'>): Picture['layout'] {
    const { last } = this
    const shape = digest(
      [...next.outline.settings.values()].map(({ id, field, isInferred }) => [id, isInferred && field]),
    )
    const isAsBefore = (path: Drawing['consulted'][number]) =>
      isEqual(valueAt(last?.wanted.values, path), valueAt(next.wanted.values, path))
    if (last?.layout.shape === shape && last.layout.consulted.every(isAsBefore)) return last.layout
    const drawing = this.startDrawing(this.chooseLanguage(), next)
    return { id: digest(drawLayout(drawing, this.options)), shape, consulted: drawing.consulted }
  }
}

function listTroubles(runtime: Runtime): State['troubles'] {
  const { sources } = getStatus(runtime)
  // Where it is not known which source is at fault, several carry the one error.
  const errors = new Set(sources.flatMap(({ error }) => error ?? []))
  return [...errors].map((error) => ({
    source: sources.flatMap((source) => (source.error === error ? source.name : [])).join(', '),
    reason: error.issues.every(({ code }) => code === 'stale') ? 'stale' : 'refused',
    messages: error.issues.slice(0, 10).map((issue) => formatWarning(concealHidden(issue, runtime.setup.schema?.root))),
  }))
}
