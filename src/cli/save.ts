// What `set` and `unset` share.

import { Option } from 'commander'
import type { Runtime } from '../internal.js'
import { close, findIssues, save } from '../internal.js'
import { formatReport, printable } from '../report/text.js'
import { formatPath, type Segment } from '../tree/path.js'
import { open } from './load.js'
import { paintFor, say } from './terminal.js'
import type { SharedOptions } from './verb.js'

export interface SaveOptions extends SharedOptions {
  to?: string
}

export function toOption(): Option {
  return new Option('--to <source>', 'the file or source (default: config/local.*, else the only writable one)')
}

/** Saves one key, even where others are invalid, and says what was done and what is left to repair. */
export async function saveKey(
  runtime: Runtime,
  path: readonly Segment[],
  value: unknown,
  options: SaveOptions,
): Promise<void> {
  const key = formatPath(path)
  runtime.listeners.on('save', [], (source: string) =>
    say(printable(value === undefined ? `removed ${key} from ${source}` : `saved ${key} to ${source}`)),
  )
  await save(runtime, { edits: [{ path, value }], to: options.to }).catch((error) => {
    // The report is about the configuration as it would have been.
    say(printable(`${key} was not ${value === undefined ? 'removed' : 'saved'}.`))
    throw error
  })
  await close(runtime)
  // Only a valid configuration gets a snapshot.
  if (runtime.snapshot) return
  const { issues, warnings } = findIssues(await open(options))
  if (issues.length === 0) return
  say(`\n${formatReport(issues, { name: runtime.setup.name, warnings, paint: paintFor(process.stderr) })}`)
}
