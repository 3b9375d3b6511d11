import { at } from '../inspect/at.js'
import { showPath } from '../inspect/mask.js'
import { secretsIn } from '../inspect/redact.js'
import type { NormalizedLayer } from '../layers/layer.js'
import type { Resolution } from '../layers/resolution.js'
import { ConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { maskUrls, scrubber } from '../report/mask.js'
import { MASK } from '../report/masked.js'
import { nearest } from '../report/suggest.js'
import type { Field } from '../schema/field.js'
import { isDate } from '../schema/readers.js'
import type { Problem } from '../schema/schema.js'
import { formatPath, pathId, type Segment, startsWith, toSegments } from '../tree/path.js'
import { isTree, valueAt } from '../tree/tree.js'
import * as publicKeys from './public.js'

export interface Findings {
  problems: readonly Problem[]
  warnings?: readonly Issue[]
  /** The issues of sources that could not be read, and how many layers lie beneath the highest of those. */
  unread?: { issues: readonly Issue[]; above: number }
  /** The file to which people should add a missing key. */
  fileToEdit?(): string | undefined
}

/** The error for all that one evaluation found, with origins and hints added and secrets taken out. */
export function reportFindings(
  resolution: Resolution,
  { problems, warnings, unread, fileToEdit }: Findings,
): ConfigError {
  const { layers } = resolution
  const scrub = scrubber(secretsIn(resolution))
  const file = fileToEdit?.() ?? layers.findLast(({ loaded }) => loaded.layer.folder && !loaded.layer.bind)?.loaded.name
  const issues = [...(unread?.issues ?? []), ...layers.flatMap((layer) => issuesOfLayer(layer, resolution))]
  // A key that could not be expanded or read would be reported a second time, as missing.
  const failed = new Set([
    ...issues.map(({ path }) => path),
    ...problems.flatMap(({ isFinal, path }) => (isFinal ? formatPath(path) : [])),
  ])
  const isRepeat = ({ isFinal, path }: Problem) =>
    !isFinal && path.some((_key, depth) => failed.has(formatPath(path.slice(0, depth + 1))))
  // A source that could not be read might have covered the layers beneath it, and filled the gaps.
  const refusedLayer = layers.findLastIndex(
    ({ tree, issues: own }) => tree === undefined && own.some(({ code }) => code === 'limit' || code === 'source'),
  )
  const above = unread?.above ?? (refusedLayer < 0 ? undefined : refusedLayer)
  const all = [
    ...issues.map((issue) => (issue.code === 'source' ? { ...issue, message: scrub(issue.message) } : issue)),
    ...problems
      .filter((problem) => !isRepeat(problem) && (above === undefined || rankOf(resolution, problem.path) >= above))
      .map((problem) => describeProblem(problem, resolution, scrub, file)),
  ]
  // What is wrong comes before what is missing, which it often explains.
  all.sort((one, other) => Number(one.code === 'required') - Number(other.code === 'required'))
  return new ConfigError(all, { name: resolution.setup.name, warnings })
}

/** Another library's warnings, less those about a key that only a default sets, or that a higher layer has left behind. */
export function describeProblems(resolution: Resolution, problems: readonly Problem[]): Issue[] {
  const scrub = scrubber(secretsIn(resolution))
  return problems
    .filter(
      ({ path, decidedBy }) => rankOf(resolution, path) >= Math.max(0, decidedBy ? rankOf(resolution, decidedBy) : 0),
    )
    .map((problem) => describeProblem(problem, resolution, scrub, undefined))
}

/** The index of the layer that decided a key, or -1. */
function rankOf(resolution: Resolution, path: readonly Segment[]): number {
  return resolution.layers.indexOf(at(resolution, path).winner?.layer as NormalizedLayer)
}

/** A layer's issues, less those about a `_FILE` variable whose value a higher layer covers. */
export function issuesOfLayer(layer: NormalizedLayer, resolution: Resolution): Issue[] {
  const { layers } = resolution
  return layer.issues.filter(({ path, origin }) => {
    if (path && resolution.setup.onlyPublic && !publicKeys.concernsPublic(resolution, toSegments(path))) return false
    const winner = path && origin?.variable?.endsWith('_FILE') && at(resolution, toSegments(path)).winner
    return !winner || layers.indexOf(winner.layer) <= layers.indexOf(layer)
  })
}

function describeProblem(
  problem: Problem,
  resolution: Resolution,
  scrub: (text: string) => string,
  file: string | undefined,
): Issue {
  const { code, path, expected } = problem
  const base = { code, path: showPath(path) }
  if (code === 'required') {
    const hint = problem.hint ?? advise(path, resolution, file)
    const origin = path.some((segment) => typeof segment === 'number')
      ? at(resolution, path.slice(0, -1)).origin
      : undefined
    return {
      ...base,
      message: scrub(problem.message ?? 'is required'),
      ...(origin && { origin }),
      ...(hint && { hint }),
    }
  }
  const setting = at(resolution, path)
  const { field } = setting
  const given = [valueAt(resolution.derived, path), setting.input].find((value) => value !== undefined)
  const value = given === undefined ? setting.inputOrDefault : given
  const secret = setting.isMasked(typeof value === 'number' && field?.kind === 'string' ? '' : value)
  const origin = path.length > 0 ? setting.locate(code === 'unknown' ? 'key' : undefined) : undefined

  let message = code === 'unknown' ? 'matches no setting' : `expected ${expected}`
  if (problem.message !== undefined)
    message = problem.isFinal ? problem.message : withoutSecret(scrub(problem.message), secret && value)
  else if (expected && value !== undefined)
    message += `, got ${secret && value !== null ? MASK : describeValue(value, field, scrub)}`
  const near =
    !secret && typeof value === 'string' && field?.choices ? nearest(value, field.choices.map(String)) : undefined
  const hint = near ? `Did you mean ${JSON.stringify(near)}?` : problem.hint

  const isSchemasFault = code === 'invalid' && expected !== undefined && given === undefined && value !== undefined
  if (isSchemasFault) return { ...base, code: 'schema', message: `has a default that does not fit: ${message}`, origin }
  return { ...base, message, ...(origin && { origin }), ...(hint && { hint }) }
}

function describeValue(value: unknown, field: Field | undefined, scrub: (text: string) => string): string {
  if (Array.isArray(value)) return `a list of ${value.length}`
  if (isTree(value))
    return `an object with ${Object.keys(value).length} ${Object.keys(value).length === 1 ? 'key' : 'keys'}`
  if (isDate(value)) return value.toJSON() ?? 'an invalid date'
  if (typeof value === 'function' || (typeof value === 'object' && value !== null))
    return `a ${value.constructor?.name ?? 'value'}`
  if (typeof value !== 'string') return String(value)
  // Broken JSON may hold the secrets of the keys that it was meant for, and a broken URL its password.
  if (/^\s*[[{]/.test(value) || ((field?.fields ?? field?.item) && /[=:]/.test(value)))
    return field?.fields || field?.item ? 'text that is not the JSON for one' : 'text that starts like JSON'
  const text = scrub(maskUrls(value).replace(/^([^@]*?:)(?!\/\/)[^:]*(?=@)/, `$1${MASK}`))
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text)
}

/** Others' messages may quote a piece of the value, as `JSON.parse` does, which a search for the whole would miss. */
function withoutSecret(message: string, secret: unknown): string {
  if (typeof secret !== 'string') return message
  const [text, hidden] = [message.replaceAll(MASK, '\0').toLowerCase(), secret.toLowerCase()]
  for (let start = 0; start + 5 <= text.length; start++) {
    if (hidden.includes(text.slice(start, start + 5)))
      return 'is not valid; the reason is left out, since it quotes the secret'
  }
  return message
}

/** How a person could give a missing key: `set SHOP_DB_URL, pass --db.url, or add it to config/local.yaml`. */
function advise(path: readonly Segment[], { layers }: Resolution, file: string | undefined): string | undefined {
  const ways = new Set<string>()
  let empty: string | undefined
  for (const { binding, loaded } of layers) {
    const { at: mount = [] } = loaded.layer
    if (!binding || !startsWith(path, mount)) continue
    const way = binding.advise?.(path.slice(mount.length))
    if (way) ways.add(way)
    empty ??= binding.empty?.get(pathId(path.slice(mount.length)))
  }
  if (empty) return `${empty} is empty, which counts as unset: give it a value, or let the field allowEmpty`
  const all = [...ways, ...(file ? [`add it to ${file}`] : [])]
  if (all.length <= 2) return all.join(' or ') || undefined
  return `${all.slice(0, -1).join(', ')}, or ${all.at(-1)}`
}
