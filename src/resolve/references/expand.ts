import { at } from '../../inspect/at.js'
import { isSecretKey } from '../../inspect/secrecy.js'
import { Deferred, type NormalizedLayer } from '../../layers/layer.js'
import { assignmentAt } from '../../layers/places.js'
import type { Resolution } from '../../layers/resolution.js'
import type { Part, Reference } from '../../layers/template.js'
import { parseTemplate, wholeName } from '../../layers/template.js'
import { ConfigError, failure, isConfigError } from '../../report/error.js'
import { limitIssue } from '../../report/limits.js'
import { isSecretName } from '../../report/mask.js'
import { MOST_SUGGESTIONS } from '../../report/suggest.js'
import { fieldAt } from '../../schema/field.js'
import { isTextKind } from '../../schema/kinds.js'
import { isDate } from '../../schema/readers.js'
import { canonicalPath } from '../../schema/spelling.js'
import { isEncrypted, isSealedToPublicKey } from '../../secrets/envelope.js'
import { resolverFor } from '../../secrets/reference.js'
import { formatPath, pathId, type Segment, toSegments } from '../../tree/path.js'
import { own } from '../../tree/tree.js'
import * as failures from './failures.js'

export interface Resolved {
  value: unknown
  secret: boolean
  /** A number as its source spells it. */
  written?: string
}

/** Where a template stands: at a key, in a variable, or both. */
interface Place {
  layer: NormalizedLayer
  path?: readonly Segment[]
  variable?: string
}

/** Expands `${NAME}` and `${other.key}` within one resolution. Failures are `ConfigError`s without a path. */
export class Expander {
  private readonly results = new Map<unknown, Resolved | ConfigError | 'pending'>()
  private readonly keysByVariable = new Map<NormalizedLayer, Map<string, (readonly Segment[])[]>>()
  private suggestions = 0
  private depth = 0
  private written = 0

  constructor(
    private readonly resolution: Resolution,
    private readonly resolveKey: (value: unknown, path: readonly Segment[]) => Resolved,
  ) {}

  expand(text: string, place: Place): Resolved {
    const parts = parseTemplate(text, this.resolution.setup.limits.depth)
    if (parts === 'deep') throw this.refusal('depth')
    if (parts !== 'unclosed') return this.join(parts, place)
    throw failures.unclosedReference(text)
  }

  /** Works a value out once, however many others refer to it, and notices when it needs itself. */
  once(key: unknown, work: () => Resolved): Resolved {
    const known = this.results.get(key)
    if (known === 'pending') {
      throw failure({
        code: 'reference',
        message: 'has references that go round in a cycle',
        hint: 'give one of them a plain value',
      })
    }
    if (isConfigError(known)) throw known
    if (known) return known
    if (this.depth >= this.resolution.setup.limits.depth) throw this.refusal('depth')
    this.results.set(key, 'pending')
    this.depth++
    try {
      const resolved = work()
      this.results.set(key, resolved)
      return resolved
    } catch (error) {
      if (isConfigError(error)) this.results.set(key, error)
      throw error
    } finally {
      this.depth--
    }
  }

  private join(parts: readonly Part[], place: Place): Resolved {
    const { limits } = this.resolution.setup
    const meant = parts.filter((part) => part !== '')
    const joined = { value: '', secret: false }
    for (const part of meant) {
      const { value, secret, written }: Resolved =
        typeof part === 'string' ? { value: part, secret: false } : this.refer(part, place, meant.length === 1)
      // A number or boolean that is the whole value keeps its type.
      if (meant.length === 1 && typeof value !== 'string')
        return { value: (this.wantsText(place) && written) || value, secret }
      joined.value += isDate(value) ? value.toJSON() : (written ?? String(value ?? ''))
      joined.secret ||= secret
      if (joined.value.length > limits.expansion) throw this.refusal('expansion')
    }
    // Many values, each within the limit, must not fill the memory together.
    this.written += joined.value.length
    if (this.written > limits.size)
      throw new ConfigError([limitIssue('size', limits, undefined, 'the expanded text, all told,')])
    return joined
  }

  private wantsText({ path }: Place): boolean {
    const kind = path && fieldAt(this.resolution.setup.schema?.root, path)?.kind
    return kind !== undefined && isTextKind(kind)
  }

  private refer(reference: Reference, place: Place, isWhole: boolean): Resolved {
    const { name, operator = '', word = [] } = reference
    const whole = wholeName(reference)
    const literal = whole === undefined ? undefined : (this.variable(whole, place) ?? this.key(whole, place))
    if (literal) return literal
    const found = this.variable(name, place) ?? this.key(name, place)
    const isSet = found && !(operator[0] === ':' && (found.value === '' || found.value === null))
    if (operator.endsWith('+')) return this.join(isSet ? word : [], place)
    if (isSet) return found
    // sh's `=` also assigns, which here would make a value depend on the order of the keys.
    if (operator.endsWith('-') || operator.endsWith('=')) return this.join(word, place)
    // In a password, what looks like a name is a piece of the password.
    const isPrivate =
      !isWhole && (place.path ? at(this.resolution, place.path).isSecret('') : isSecretName([place.variable ?? '']))
    if (!operator) {
      const maySuggest = ++this.suggestions <= MOST_SUGGESTIONS
      throw failures.unknownReference(name, isPrivate, maySuggest ? this.resolution : undefined)
    }
    const reason = this.join(word, place)
    throw failures.requiredReference(isPrivate ? undefined : name, !!found, reason.secret ? '' : String(reason.value))
  }

  private variable(name: string, place: Place): Resolved | undefined {
    const { layer: from, variable } = place
    const { layers, setup } = this.resolution
    // A variable that names itself means the outer one.
    const position = layers.findIndex(({ loaded }) => loaded === from.loaded)
    const visible = name === variable ? layers.slice(0, position) : layers
    const layer = this.holderOf(name, visible)
    const fromFile = layer && this.fromFile(name, layer)
    if (fromFile !== undefined)
      return { value: isEncrypted(fromFile) ? this.decrypted(fromFile, `${name}_FILE`, layer) : fromFile, secret: true }
    const text = own(layer?.loaded.layer.variables ?? setup.env, name)
    if (text === undefined) return undefined
    return this.once(`${layers.indexOf(layer as NormalizedLayer)} ${name}`, () => {
      const paths = layer ? this.keysSetBy(name, layer) : []
      if (isEncrypted(text)) return { value: this.decrypted(text, name, layer), secret: true }
      const { interpolate, secret: isSecretLayer, at: mount = [] } = layer?.loaded.layer ?? {}
      if (resolverFor(text, setup))
        return this.answer(
          name,
          text,
          paths.map((key) => [...mount, ...key]),
          place,
        )
      const { value, secret } =
        layer && interpolate ? this.expand(text, { layer, variable: name }) : { value: text, secret: false }
      const isDeclared = paths.some((path) => at(this.resolution, [...mount, ...path]).isSecret(text))
      return { value, secret: secret || isDeclared || isSecretLayer || isSecretName([name]) || name === 'VARVE_KEY' }
    })
  }

  /** A variable that holds a secret reference gives the answer only where it is in use at a key of its own. */
  private answer(name: string, text: string, paths: readonly (readonly Segment[])[], place: Place): Resolved {
    for (const path of paths) {
      const winner = at(this.resolution, path).winner?.value
      if (winner instanceof Deferred && winner.kind === 'reference' && winner.text === text)
        return this.resolveKey(winner, path)
    }
    this.resolution.warnings = [...this.resolution.warnings, failures.unresolved(name, place.layer, place.path)]
    return { value: text, secret: false }
  }

  /** A reference agrees with the key that the variable sets: `_FILE` stands for it, and an empty one is unset. */
  private holderOf(name: string, layers: readonly NormalizedLayer[]): NormalizedLayer | undefined {
    let unset: NormalizedLayer | undefined
    for (const layer of layers.toReversed()) {
      const text = own(layer.loaded.layer.variables ?? {}, name)
      if (text || this.fromFile(name, layer) !== undefined) return layer
      if (text === undefined) continue
      if (!this.isUnsetIn(name, layer)) return layer
      unset ??= layer
    }
    return unset
  }

  private decrypted(text: string, name: string, layer: NormalizedLayer | undefined): unknown {
    if (isSealedToPublicKey(text) && !this.isSecretVariable(name, layer)) {
      const hint = 'declare its key secret, or encrypt the value with a shared key'
      throw failure({
        code: 'decrypt',
        message: `refers to \${${name}}, which was encrypted to a public key and is no secret`,
        hint,
      })
    }
    const paths = layer ? this.keysSetBy(name, layer) : []
    return this.resolution.setup.host.decrypt(text, [name, ...paths.map(formatPath)], this.resolution.setup)
  }

  private isSecretVariable(name: string, layer: NormalizedLayer | undefined): boolean {
    const mount = layer?.loaded.layer.at ?? []
    const paths = layer ? this.keysSetBy(name, layer) : []
    return isSecretName([name]) || paths.some((path) => isSecretKey(this.resolution.setup, [...mount, ...path], ''))
  }

  /** What the `_FILE` form of a variable has read. */
  private fromFile(name: string, layer: NormalizedLayer): string | undefined {
    const [path] = this.keysSetBy(`${name}_FILE`, layer)
    const assignment = path && assignmentAt(layer, [...(layer.loaded.layer.at ?? []), ...path])
    return assignment?.literal && typeof assignment.value === 'string' ? assignment.value : undefined
  }

  /** Whether an empty variable is that of a key, which it leaves to the layers beneath. */
  private isUnsetIn(name: string, layer: NormalizedLayer): boolean {
    return this.keysSetBy(name, layer).length === 0 && [...(layer.binding?.empty?.values() ?? [])].includes(name)
  }

  private keysSetBy(name: string, layer: NormalizedLayer): readonly (readonly Segment[])[] {
    let index = this.keysByVariable.get(layer)
    if (!index) {
      index = new Map()
      for (const { name, path } of layer.binding?.assignments ?? []) index.set(name, [...(index.get(name) ?? []), path])
      this.keysByVariable.set(layer, index)
    }
    return index.get(name) ?? []
  }

  private key(name: string, place: Place): Resolved | undefined {
    const root = this.resolution.setup.schema?.root
    const path = canonicalPath(root, toSegments(name))
    if (path.length === 0 || (place.path && pathId(path) === pathId(place.path) && name === name.toUpperCase()))
      return undefined
    const given = at(this.resolution, path).input
    const { value, secret } = this.resolveKey(at(this.resolution, path).inputOrDefault, path)
    if (value === undefined) return undefined
    if (typeof value === 'object' && value !== null && !isDate(value)) {
      throw failure({
        code: 'reference',
        message: `refers to \${${name}}, which is a group or list`,
        hint: 'refer to a single value',
      })
    }
    const isUntypedNumber = typeof given === 'number' && (fieldAt(root, path)?.kind ?? 'any') === 'any'
    // `8_080` and `0x10` are the file's syntax, and `4.10` and `007` are what was meant.
    const written = isUntypedNumber ? at(this.resolution, path).written?.match(/^-?\d+(\.\d+)?$/)?.[0] : undefined
    return { value, secret: secret || at(this.resolution, path).isSecret(value), written }
  }

  private refusal(limit: 'depth' | 'expansion'): ConfigError {
    return new ConfigError([limitIssue(limit, this.resolution.setup.limits, undefined, '')])
  }
}
