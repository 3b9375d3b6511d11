import { type ConfigError, isConfigError } from '../../report/error.js'
import { isEqual } from '../../tree/diff.js'
import { isPending, layersIn, type Soon } from '../list.js'
import type { Layer, Loaded, Source, SourceContext } from '../source.js'
import { backoff, durationOption, jitter, startTimer } from '../timing.js'
import { DiskCopy } from './disk.js'
import { type Copy, digest } from './file.js'
import type { CachedOptions } from './index.js'
import { describeFailure } from './reasons.js'

const NEVER = Number.POSITIVE_INFINITY

/** One configuration's copy of one source: when it is served, and when the source is asked again. */
export class SourceCache {
  private readonly ttl: number
  private readonly maxAge: number
  private readonly schema: string
  private readonly disk: DiskCopy | undefined
  /** The last that passed validation: at first from the file, and later from the source. */
  private copy: Copy | undefined
  /** When the source last answered. Unset until the first load. */
  private answeredAt: number | undefined
  /** The loads in a row that the copy has had to stand in for. */
  private failures = 0
  /** The process has started from the copy, and the source has given nothing valid since. */
  private isStandingIn = false
  private changed: (() => void) | undefined
  private timer: NodeJS.Timeout | undefined

  constructor(
    private readonly source: Source,
    private readonly options: CachedOptions & { name: string },
    private readonly context: SourceContext,
  ) {
    const { file, name, ttl, maxAge } = options
    this.ttl = durationOption('ttl', ttl ?? 0, { source: name }, 0)
    this.maxAge = durationOption('maxAge', maxAge ?? NEVER, { source: name })
    this.schema = file ? digest(JSON.stringify(context.fields.map(({ path, field }) => [path, field.kind]))) : ''
    this.disk = file ? new DiskCopy(file, source, context, this.warn) : undefined
    this.copy = this.disk?.read()
    context.signal.addEventListener('abort', () => clearTimeout(this.timer), { once: true })
  }

  load(context: SourceContext): Soon<Loaded> {
    const isFirst = this.answeredAt === undefined
    this.answeredAt ??= this.copy?.fetchedAt ?? 0
    if (isFirst && !context.isCheck && this.copy && this.isFresh(this.copy)) return this.copy.layers
    const take = (loaded: Loaded) => this.take(layersIn(loaded), context, isFirst)
    const fallBack = (error: unknown) => this.fallBack(error, context)
    let loading: Soon<Loaded>
    try {
      // A store that has lost its data can tell so only by what it held before.
      loading = this.source.load(Object.create(context, { lastGood: { value: this.copy?.layers } }))
    } catch (error) {
      return fallBack(error)
    }
    return isPending(loading) ? loading.then(take, fallBack) : take(loading)
  }

  watch(changed: () => void, context: SourceContext): void {
    this.changed = changed
    this.schedule()
    this.source.watch?.(changed, context)
  }

  /** A copy that passed another schema may fail this one, where the source has been updated to suit it. */
  private isFresh({ schema, fetchedAt }: Copy): boolean {
    const age = Date.now() - fetchedAt
    return schema === this.schema && age >= 0 && age < Math.min(this.ttl, this.maxAge)
  }

  private take(layers: readonly Layer[], context: SourceContext, isFirst: boolean): Soon<Loaded> {
    const copy = { layers, fetchedAt: Date.now(), schema: this.schema }
    this.answeredAt = copy.fetchedAt
    this.failures = this.isStandingIn ? this.failures + 1 : 0
    this.schedule()
    if (layers.some((layer) => layer.stale)) return layers
    // Only a layer hears of the validation, but `firstOf` would take even an empty one for a find.
    if (layers.length === 0 && context.optional) return void this.keep(copy)
    const [first = this.source.blank?.(context) ?? { values: {} }, ...rest] = layers
    const accepted = async () => void (await Promise.all([first.accepted?.(), this.keep(copy)]))
    const standIn = (error: ConfigError) => this.standIn(error, context)
    const tried = isFirst ? this.holdEarlier(copy) : undefined
    return [{ ...first, accepted, tried, ...(this.options.ifInvalid && { standIn }) }, ...rest]
  }

  /** Resources are opened only after the first load, so the copy that this replaces may have to come back. */
  private holdEarlier(copy: Copy): Layer['tried'] {
    const earlier = this.copy
    const valuesOf = ({ layers }: Copy) => layers.map(({ values }) => values)
    if (!earlier || isEqual(valuesOf(earlier), valuesOf(copy))) return undefined
    return async (hasOpened) => {
      const [from, to] = hasOpened ? [earlier, copy] : [copy, earlier]
      if (this.copy === from) await this.keep(to)
    }
  }

  private async keep(copy: Copy): Promise<void> {
    this.copy = copy
    this.isStandingIn = false
    this.failures = 0
    this.schedule()
    await this.disk?.write(copy)
  }

  private fallBack(error: unknown, context: SourceContext): Loaded {
    this.failures++
    this.schedule()
    const layers = this.staleLayers(describeFailure(error), error, context)
    if (!layers) throw error
    return layers
  }

  private standIn(error: ConfigError, context: SourceContext): Layer[] | undefined {
    const layers = this.staleLayers(`the source's own values were refused: ${describeFailure(error)}`, error, context)
    // A source that cannot watch would otherwise never be asked whether it has been mended.
    if (layers) [this.isStandingIn, this.failures] = [true, 1]
    return layers
  }

  /** The copy, marked with the reason for serving it, unless there is none or it is too old. */
  private staleLayers(reason: string, error: unknown, context: SourceContext): Layer[] | undefined {
    const { copy } = this
    if (!copy) return undefined
    const date = new Date(copy.fetchedAt).toISOString()
    if (Date.now() - copy.fetchedAt > this.maxAge) {
      const { file = 'memory' } = this.options
      return void this.warn(`the copy in ${file} is from ${date}, which is older than maxAge`)
    }
    // Only a ConfigError is known to hold no credentials.
    const stale = new Error(`${reason} (last good answer: ${date})`, isConfigError(error) ? { cause: error } : {})
    const layers = copy.layers.length > 0 || context.optional ? copy.layers : [{ values: {} }]
    return layers.map((layer) => ({ ...layer, stale, accepted: undefined, tried: undefined }))
  }

  /** Under `watch`, sets the time of the next load. */
  private schedule(): void {
    clearTimeout(this.timer)
    if (!this.changed || this.answeredAt === undefined || this.context.signal.aborted) return
    // A source that never changes must still be confirmed, or its copy would be past `maxAge` when it is needed.
    const interval = Math.min(this.ttl || NEVER, this.maxAge / 4)
    // The clock may have been set back since the answer.
    const age = Math.max(Date.now() - this.answeredAt, 0)
    const delay = this.failures ? backoff(this.failures, 1000, Math.min(interval, 30_000)) : jitter(interval) - age
    if (delay !== NEVER) this.timer = startTimer(Math.max(delay, 0), this.changed)
  }

  private readonly warn = (message: string, hint?: string): void => {
    const origin = { source: this.options.name }
    this.context.warn({ code: 'source', path: '', message, origin, ...(hint && { hint }) })
  }
}
