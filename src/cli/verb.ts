import type { Option } from 'commander'

/** The options that choose the configuration. `--cwd` has been applied by the time a verb runs. */
export interface SharedOptions {
  def?: string
  file?: string[]
  schema?: string
  name?: string
  profile?: string[]
  encoding?: string
  /** False with `--no-local`. */
  local: boolean
  /** Set by a verb that follows the sources, with the definition's own settings for that. */
  watch?: boolean
  /** What follows `--`. */
  rest: string[]
}

/** One verb of the command. Add it to the list in verbs/index.ts. */
export interface Verb<Options = object> {
  /** The name and the arguments, as commander spells them: `get <key>`. */
  usage: string
  /** One line, for the list of verbs. */
  summary: string
  /** More, for the verb's own help. */
  details?: string
  options?: Option[]
  /** Each is a command line and what it does. */
  examples: [command: string, effect: string][]
  /** Gives the exit code, or nothing for 0. The process ends when this does, so a server must go on waiting. */
  run(args: string[], options: Options & SharedOptions): Promise<number> | Promise<void>
}

/** The parser for an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}
