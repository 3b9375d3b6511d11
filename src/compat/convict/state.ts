import type { Origin } from '../../report/issue.js'
import type { Tree } from '../../tree/tree.js'
import { clone } from '../clone.js'
import type { CompiledSchema } from './schema.js'
import type { Config, Getter } from './types.js'

/** All that one configuration holds. */
export interface State {
  config: Config<Tree>
  schema: CompiledSchema
  values: Tree
  /** What was written to each dotted path, with only the latest write of each writer. */
  history: Map<string, Write[]>
  /** Counts the writes, to order those to a key and those to the groups around it. */
  clock: number
  /** Who is calling `set`, if it is not the program. */
  writer?: Writer
  /** The schema's file, if it came from one. */
  schemaFile?: Writer
}

export interface Write {
  value: unknown
  writer: Writer
  time: number
}

export interface Writer {
  getter: Getter
  origin: Origin
  /** A file's text, in which to find lines when someone asks. */
  text?: string
}

export const SENSITIVE = '[Sensitive]'

export function record(state: State, name: string, value: unknown, writer: Writer): void {
  const { source, file } = writer.origin
  const writes = state.history.get(name) ?? []
  const earlier = writes.findIndex(({ writer: { origin } }) => origin.source === source && origin.file === file)
  writes[earlier < 0 ? writes.length : earlier] = { value: clone(value), writer, time: ++state.clock }
  state.history.set(name, writes)
}

/** Whether a dotted path is a sensitive setting or lies inside one. */
export function isSensitive({ schema }: State, name: string): boolean {
  if (schema.sensitive.size === 0) return false
  const path = name.split('.')
  return path.some((_key, depth) => schema.sensitive.has(path.slice(0, depth + 1).join('.')))
}
