// Values as their sources hold them, for `encrypt`, `decrypt` and `rotate`.

import type { LoadedLayer, NormalizedLayer, Runtime, SourceState } from '../../internal.js'
import { contentOf, ownPathIn, replaceStored } from '../../internal.js'
import { ConfigError, isConfigError } from '../../report/error.js'
import type { Origin } from '../../report/issue.js'
import type { Edit } from '../../tree/edit.js'
import { overlaps, pathId, type Segment } from '../../tree/path.js'
import { entriesOf, isContainer, valueAt } from '../../tree/tree.js'
import { findAuthor } from '../fleet/options.js'

/** One value in one layer. */
export interface Held {
  /** The key. */
  path: readonly Segment[]
  /** Its place in the layer's own spelling. */
  own: readonly Segment[]
  /** What stands there: not expanded, decrypted or converted. */
  value: unknown
}

/** The single values that a layer holds at or below a key. One variable that holds a whole list is one value. */
export function findHeld(normalized: NormalizedLayer, key: readonly Segment[]): Held[] {
  const { values } = normalized.loaded.layer
  const found = new Map<string, Held>()
  const visit = (node: unknown, path: readonly Segment[]): void => {
    if (!overlaps(path, key)) return
    if (contentOf(node) !== node) visit(contentOf(node), path)
    else if (isContainer(node)) for (const [segment, child] of entriesOf(node)) visit(child, [...path, segment])
    else if (node !== undefined) {
      const spelt = ownPathIn(normalized, path)
      const depth = spelt.findIndex((_segment, at) => !isContainer(valueAt(values, spelt.slice(0, at + 1))))
      const own = spelt.slice(0, depth + 1)
      const value = valueAt(values, own)
      if (depth >= 0 && value !== undefined && value !== null) found.set(pathId(own), { path, own, value })
    }
  }
  visit((normalized.closed ?? normalized).tree, [])
  return [...found.values()]
}

/** The source that a layer can be written through, if there is one. */
export function findWriter({ sources }: Runtime, loaded: LoadedLayer): SourceState | undefined {
  return sources.find(({ source, latest }) => source.write && latest?.layers.at(-1) === loaded)
}

/** Writes edits exactly as they are, unless someone has changed those values since they were read. */
export function writeHeld(
  state: SourceState,
  { layer }: LoadedLayer,
  edits: readonly Edit[],
  message: string,
): Promise<void> {
  return replaceStored(state, layer.values, edits, { secret: true, ...findAuthor({ message }) })
}

/** A source that cannot be read may hold some of the values, and leaving those out would be a silent gap. */
export function requireReadable({ sources, setup }: Runtime): void {
  const issues = sources.flatMap(({ latest }) => latest?.issues ?? [])
  if (issues.length > 0) throw new ConfigError(issues, setup)
}

/** Runs the cipher on one value. Its errors know no place, so this gives them one. */
export function atPlace<Result>(path: string, origin: () => Origin | undefined, action: () => Result): Result {
  try {
    return action()
  } catch (error) {
    if (!isConfigError(error)) throw error
    throw new ConfigError(error.issues.map((issue) => ({ ...issue, path, origin: origin() })))
  }
}
