// What `set` and `unset` share.
import { Option } from 'commander'
import type { Runtime } from '../internal.js'
import { close, findIssues, save } from '../internal.js'
import { isConfigError } from '../report/error.js'
import { formatReport, printable } from '../report/text.js'
import { formatPath, type Segment } from '../tree/path.js'
import * as confirming from './fleet/confirm.js'
import { type AuthorOptions, authorOptions, findAuthor, parseWait } from './fleet/options.js'
import { open } from './load.js'
import { nameTarget } from './target.js'
import { outJson, paintFor, say } from './terminal.js'
import type { SharedOptions } from './verb.js'

export interface SaveOptions extends SharedOptions, AuthorOptions {
  to?: string
  /** In milliseconds. */
  confirm?: number
  json?: boolean
}

export function saveOptions(): Option[] {
  return [
    new Option('--to <source>', 'the file or source (default: config/local.*, else the only writable one)'),
    new Option('--confirm <duration>', 'take it back unless every reporting instance takes it in this time').argParser(
      parseWait,
    ),
    ...authorOptions(),
    new Option('--json', 'print the outcome as JSON'),
  ]
}

/** Saves one key, even where others are invalid, and says what was done and what is left to repair. Gives the exit code. */
export async function saveKey(
  runtime: Runtime,
  path: readonly Segment[],
  value: unknown,
  options: SaveOptions,
): Promise<number> {
  const key = formatPath(path)
  const named = nameTarget(runtime, options.to)
  const author = findAuthor(options)
  const [done, preposition] = value === undefined ? ['removed', 'from'] : ['saved', 'to']
  let source: string | undefined
  runtime.listeners.on('save', [], (name: string) => {
    // Taking the change back is a save too.
    if (source === undefined) say(printable(`${done} ${key} ${preposition} ${name}`))
    source = name
  })
  const write = (to: string | undefined) =>
    save(runtime, { edits: [{ path, value }], to, ...author }).catch((error) => {
      // The report is about the configuration as it would have been.
      say(printable(isInDoubt(error) ? `${key} may or may not have been ${done}.` : `${key} was not ${done}.`))
      throw error
    })
  const { confirm: patience } = options
  const verdict = patience
    ? await confirming.confirm(runtime, { key: path, patience, to: named, by: author.by, save: write })
    : void (await write(named))
  await close(runtime)
  if (options.json) outJson({ key, source, outcome: done, ...verdict, error: verdict?.error?.issues })
  else if (verdict) confirming.printAnswers(verdict)
  if (verdict) confirming.sayVerdict(verdict, path)
  // Only a valid configuration gets a snapshot.
  if (!runtime.snapshot) await sayWhatIsLeft(options)
  return !verdict || verdict.outcome === 'confirmed' ? 0 : 1
}

export function isInDoubt(error: unknown): boolean {
  return isConfigError(error) && error.issues.some(({ message }) => message.startsWith('cannot tell whether'))
}

async function sayWhatIsLeft(options: SharedOptions): Promise<void> {
  const runtime = await open(options)
  const { issues: all, warnings } = findIssues(runtime)
  // Whoever has only the public key is not meant to open the secrets.
  const issues = runtime.setup.encryptTo ? all.filter(({ message }) => !message.includes('but no key was given')) : all
  if (issues.length > 0)
    say(`\n${formatReport(issues, { name: runtime.setup.name, warnings, paint: paintFor(process.stderr) })}`)
}
