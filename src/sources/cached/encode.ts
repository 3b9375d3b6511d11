import type { Origin } from '../../report/issue.js'
import { formatPath, pathId, type Segment } from '../../tree/path.js'
import { entriesOf, isContainer, mapLeaves, type Tree } from '../../tree/tree.js'
import type { Layer, SourceContext } from '../source.js'
import { asVariables } from '../variables/layer.js'

// What is stored of a layer just as it is.
const TRAITS = ['name', 'text', 'secret', 'interpolate', 'at', 'folder', 'revision', 'resolve', 'storeState'] as const

type Traits = Pick<Layer, (typeof TRAITS)[number]>

/** A layer as JSON. docs/fleets.md describes it; fields may be added, and none may change its meaning. */
export interface StoredLayer extends Traits, Pick<Layer, 'values'> {
  /** The values are the variables of a remote .env document. */
  variables?: true
  /** Files of the first release lack this. Their layers count as remote, which may hold no secret reference. */
  isRemote?: boolean
  origin?: Origin
  notes: Note[]
}

/** What JSON cannot say about one value. */
interface Note {
  path: readonly Segment[]
  /** How its origin differs from the layer's. */
  origin?: Partial<Origin>
  written?: string
  /** The value is stored as text, and is really of this type. */
  type?: string
}

const REVIVERS = new Map<string, (text: string) => unknown>([
  ['bigint', BigInt],
  ['number', Number],
  ['date', (text) => new Date(text)],
  ['bytes', (text) => Buffer.from(text, 'base64')],
])

/** Throws for a layer that would not come back as it is. */
export function encodeLayer(layer: Layer): StoredLayer {
  // Such a layer may be the whole environment, with secrets that are none of this configuration's.
  if ((layer.bind || layer.variables) && !layer.isRemote)
    throw new Error('local variables and flags are never written to disk')
  const origin = layer.locate?.([])
  const notes: Note[] = []
  const annotate = (value: unknown, path: readonly Segment[]) => {
    const note = noteOn(layer, origin, value, path)
    if (note.origin || note.written || note.type) notes.push(note)
    for (const [segment, child] of entriesOf(value)) annotate(child, [...path, segment])
  }
  annotate(layer.values, [])
  const values = mapLeaves(layer.values, (value, path) => asText(value, path)?.text ?? value) as Tree
  const isRemote = layer.isRemote ?? false
  return { ...traitsOf(layer), isRemote, origin, values, notes, ...(layer.variables && { variables: true }) }
}

export function decodeLayer(stored: StoredLayer, context: SourceContext): Layer {
  const { origin, values, notes, variables, isRemote = true } = stored
  const byPath = new Map(notes.map((note) => [pathId(note.path), note]))
  const revive = (value: unknown, path: readonly Segment[]) => {
    const reviver = REVIVERS.get(byPath.get(pathId(path))?.type ?? '')
    return reviver ? reviver(value as string) : value
  }
  const locate = (path: readonly Segment[]): Origin | undefined => {
    const place = byPath.get(pathId(path))?.origin
    if (place) return { ...origin, ...place } as Origin
    return path.length > 0 ? locate(path.slice(0, -1)) : origin
  }
  const written = (path: readonly Segment[]) => byPath.get(pathId(path))?.written
  const layer = { ...traitsOf(stored), isRemote, values: mapLeaves(values, revive) as Tree, locate, written }
  return variables ? asVariables(layer, {}, context) : layer
}

function traitsOf(layer: Traits): Traits {
  return Object.fromEntries(TRAITS.map((trait) => [trait, layer[trait]]))
}

function noteOn(layer: Layer, base: Origin | undefined, value: unknown, path: readonly Segment[]): Note {
  const place = Object.entries(layer.locate?.(path) ?? {}).filter(([key, part]) => base?.[key as keyof Origin] !== part)
  const written = /number|bigint|boolean/.test(typeof value) ? layer.written?.(path) : undefined
  return {
    path,
    origin: place.length > 0 ? Object.fromEntries(place) : undefined,
    written: written !== undefined && written !== String(value) ? written : undefined,
    type: asText(value, path)?.type,
  }
}

/** The text for a value that JSON has no form of. */
function asText(value: unknown, path: readonly Segment[]): { type: string; text: string } | undefined {
  if (typeof value === 'bigint') return { type: 'bigint', text: String(value) }
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : { type: 'number', text: String(value) }
  if (value instanceof Date) return { type: 'date', text: value.toISOString() }
  if (value instanceof Uint8Array) return { type: 'bytes', text: Buffer.from(value).toString('base64') }
  const isData = value == null || isContainer(value) || /string|boolean/.test(typeof value)
  if (!isData) throw new Error(`${formatPath(path)} is not plain data`)
  return undefined
}
