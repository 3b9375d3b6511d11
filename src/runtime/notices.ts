// Warnings, and what else a runtime has to say. A load with nothing to say does not read this file.

import * as inspecting from '../inspect/index.js'
import type { LoadedLayer } from '../layers/layer.js'
import type { Snapshot } from '../layers/resolution.js'
import { nodeProcess } from '../platform/builtin.js'
import { ConfigError, messageOf } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { maskUrls } from '../report/mask.js'
import { formatWarning } from '../report/text.js'
import type { EvaluateOptions } from '../resolve/evaluate.js'
import { all, type Soon } from '../sources/list.js'
import { toSegments } from '../tree/path.js'
import type { Inputs } from './inputs.js'
import type { LoadResult, SourceOwner } from './source-state.js'
import { callUserCode } from './user-code.js'

interface Speaker extends SourceOwner {
  snapshot?: Snapshot
  lateWarnings: readonly Issue[]
}

// A process may run for years.
const MOST_LATE_WARNINGS = 100

/** What the sources had to say while they were read. */
export function gather(owner: SourceOwner, { results }: Inputs): Pick<EvaluateOptions, 'warnings' | 'unread'> {
  const warnings = results
    .flatMap((result) => [...result.warnings, ...describeStaleness(result)])
    .filter((warning) => !isReadElsewhere(warning, results))
  const highest = results.findLastIndex((result) => result.issues)
  if (highest < 0) return { warnings: [...warnings, ...findIdleProfiles(owner)] }
  // Several sources may stumble over one file, such as the mapping of variables.
  const issues = new Map(
    results.flatMap((result) => result.issues ?? []).map((issue) => [JSON.stringify(issue), issue]),
  )
  const above = results.slice(0, highest).reduce((count, result) => count + result.layers.length, 0)
  return { warnings, unread: { issues: [...issues.values()], above } }
}

/** One source may pass over a file, or a folder, that another is there to read. */
function isReadElsewhere({ code, origin }: Issue, results: readonly LoadResult[]): boolean {
  const passed = code === 'ignored' ? origin?.file : undefined
  const isWithin = (file: string | undefined) =>
    file === passed || ['/', '\\'].some((divider) => file?.startsWith(passed + divider))
  return (
    passed !== undefined && results.some(({ layers }) => layers.some(({ layer }) => isWithin(layer.locate?.([])?.file)))
  )
}

/** The file to which people should add a missing key. One that could not be read may fail again when it is asked. */
export function findFileToEdit({ sources, results }: Inputs): string | undefined {
  const index = sources.findIndex(({ source }, at) => source.preferred && !results[at]?.issues)
  const state = sources[index]
  return state && (results[index]?.layers[0]?.name ?? state.source.blank?.(state.context).name)
}

/** Why a result holds an old copy, if it does. */
export function describeStaleness({ layers }: LoadResult): Issue[] {
  return layers.flatMap(({ name, layer: { stale } }): Issue[] => {
    if (!stale) return []
    const reason =
      stale instanceof ConfigError ? stale.issues.map(({ message }) => message).join('; ') : messageOf(stale)
    return [
      { code: 'stale', path: '', message: maskUrls(`${name} is an old copy: ${reason}`), origin: { source: name } },
    ]
  })
}

/** A source's own `bind` or `locate` may throw anything. */
export function describeCrash({ snapshot, setup }: Speaker, error: unknown): ConfigError {
  const message = `a source threw: ${inspecting.redact(messageOf(error), snapshot)}`
  return new ConfigError([{ code: 'source', path: '', message }], setup)
}

export function announce(speaker: Speaker, warning: Issue): unknown {
  return speaker.setup.onWarning ? speaker.setup.onWarning(warning) : emit(speaker, warning)
}

export function announceNew(speaker: Speaker, previous: Snapshot, next: Snapshot): void {
  // A saved value is hidden only for as long as the same source decides its key.
  const sourceAt = (snapshot: Snapshot, path: string) => inspecting.at(snapshot, toSegments(path)).origin?.source
  speaker.lateWarnings = speaker.lateWarnings.filter(
    ({ code, path }) => code !== 'shadowed' || sourceAt(previous, path) === sourceAt(next, path),
  )
  const known = new Set(previous.warnings.map(identify))
  for (const warning of next.warnings) if (!known.has(identify(warning))) announceSafely(speaker, warning)
}

export function warnLate(speaker: Speaker, issue: Issue): void {
  const others = speaker.lateWarnings.filter((other) => identify(other) !== identify(issue))
  speaker.lateWarnings = [...others, issue].slice(-MOST_LATE_WARNINGS)
  announceSafely(speaker, issue)
}

export function warnOfThrow(speaker: Speaker, who: string, error: unknown, earlier: readonly Snapshot[] = []): void {
  const reason = inspecting.redact(messageOf(error), speaker.snapshot, ...earlier)
  warnLate(speaker, { code: 'source', path: '', message: `${who} threw: ${reason}` })
}

export function tellAccepted(speaker: Speaker, fresh: readonly LoadedLayer[]): Soon<unknown> {
  const tell = ({ name, layer }: LoadedLayer) =>
    callUserCode(
      () => layer.accepted?.(),
      (reason) => warnOfThrow(speaker, `the source ${name}`, reason),
    )
  return all(fresh.map(tell))
}

function announceSafely(speaker: Speaker, warning: Issue): void {
  callUserCode(
    () => announce(speaker, warning),
    () => emit(speaker, warning),
  )
}

function emit({ setup: { name } }: Speaker, warning: Issue): void {
  const text = `${name ? `${name}: ` : ''}${formatWarning(warning)}`
  if (nodeProcess.emitWarning) nodeProcess.emitWarning(text, 'ConfigWarning')
  else console.warn(`ConfigWarning: ${text}`)
}

function findIdleProfiles({ setup: { profiles, profileVariable: variable }, selected }: SourceOwner): Issue[] {
  return (variable ? profiles.filter((profile) => !selected.has(profile)) : []).map((profile) => ({
    code: 'unknown',
    path: '',
    message: `${variable} names the profile ${profile}, which selects no file or source`,
    origin: { source: 'env', variable },
    hint: 'Check its spelling',
  }))
}

// Without the line, so that an edit above an unknown key does not announce it again.
function identify({ code, path, message, origin }: Issue): string {
  return `${code} ${path} ${message} ${origin?.source}`
}
