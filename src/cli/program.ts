import { Command, CommanderError, InvalidArgumentError, Option } from 'commander'
import { UsageError } from './failure.js'
import { requireOwn } from './own-package.js'
import { hasColour, out, say, styles } from './terminal.js'
import { collect, type SharedOptions, type Verb } from './verb.js'
import { verbs } from './verbs/index.js'

const EXAMPLES: Verb['examples'] = [
  ['varve explain', 'see every value and where it came from'],
  ['varve check --profile production', 'find every problem before deploying'],
  ['varve set db.poolSize 20', 'save a value, leaving the rest of the file as it is'],
  ['varve help set', 'read more about one verb'],
]
const EXIT_CODES = 'Exit code: 0 for success, 1 for a bad configuration or a missing key, 2 for bad usage.'

/** Runs one command line and gives its exit code. */
export async function runProgram(argv: string[]): Promise<number> {
  // Commander would take what follows `--` for arguments of the verb.
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length
  const program = createProgram()
  let exitCode = 0
  for (const verb of verbs) {
    addVerb(program, verb).action(async function () {
      const { cwd, ...options } = this.opts<SharedOptions & { cwd?: string }>()
      if (cwd !== undefined) enter(cwd)
      exitCode = (await verb.run(this.args, { ...options, rest: argv.slice(end + 1) })) ?? 0
    })
  }
  try {
    await program.parseAsync(argv.slice(0, end), { from: 'user' })
    return exitCode
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2
    throw error
  }
}

function createProgram(): Command {
  const { bold, cyan } = styles(true)
  return new Command('varve')
    .usage('<verb> [options]')
    .description("Shows, checks and changes an application's configuration.")
    .version(requireOwn('varve/package.json').version, '-v, --version', 'show the version')
    .helpOption('-h, --help', 'show this help')
    .commandsGroup('Verbs:')
    .helpCommand('help [verb]', "show a verb's options and examples")
    .enablePositionalOptions()
    .exitOverride()
    .showHelpAfterError('Add --help to see the usage.')
    .configureHelp({
      styleTitle: bold,
      styleOptionTerm: cyan,
      styleSubcommandTerm: cyan,
      subcommandTerm: (command) => `${command.name()} ${command.usage().replace('[options]', '').trim()}`,
    })
    .configureOutput({
      writeOut: out,
      outputError: complain,
      getOutHasColors: () => hasColour(process.stdout),
      getErrHasColors: () => hasColour(process.stderr),
    })
    .addHelpText('after', () => `${formatExamples(EXAMPLES)}\n\n${EXIT_CODES}`)
}

function addVerb(program: Command, { usage, summary, details, options = [], examples }: Verb): Command {
  const command = program
    .command(usage)
    .summary(summary)
    .description([`${summary.charAt(0).toUpperCase()}${summary.slice(1)}.`, details].filter(Boolean).join('\n\n'))
    .addHelpText('after', () => formatExamples(examples))
    .configureOutput({ outputError: (text) => complain(withAdvice(text, usage)) })
  for (const option of options) command.addOption(option)
  for (const option of sharedOptions()) command.addOption(option.helpGroup('Which configuration:'))
  return command
}

function complain(text: string): void {
  say(text.trimEnd().replace(/^error:/, styles(process.stderr).red('varve:')))
}

/** An unknown option may be the application's flag or a value with a dash, and either may hold a secret. */
function withAdvice(complaint: string, usage: string): string {
  const [, option, suggestion] = /^error: unknown option '([^=]*).*'(\n\(Did you mean.*)?\n$/s.exec(complaint) ?? []
  if (option === undefined) return complaint
  if (usage.includes('<value>') && !suggestion) {
    return 'error: unknown option\nGive a value that starts with a dash on standard input, with - in its place.'
  }
  const advice = `${usage.startsWith('run') ? 'The command goes' : "The application's own flags go"} after --.`
  return `error: unknown option '${option}'${suggestion ?? ''}\n${advice}`
}

function sharedOptions(): Option[] {
  return [
    new Option('--cwd <folder>', 'work as if started in this folder'),
    new Option('--def <file>', 'the definition, or a package (default: varve.config.*)'),
    new Option('-f, --file <file>', 'read this file instead; repeat it, lowest first').argParser(collect),
    new Option('--schema <file>', 'a JSON Schema (default: x.schema.json beside -f x.*)'),
    new Option('--name <name>', "the application's name, and so its variables' prefix"),
    new Option('--profile <name>', 'the profile, or several between commas').argParser(collect),
    new Option('--encoding <label>', 'of files that are not UTF-8, such as windows-1252').argParser(checkEncoding),
    new Option('--no-local', 'leave out config/local.* and .env.local'),
  ]
}

function checkEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding
  } catch {
    throw new InvalidArgumentError('Give a label that TextDecoder knows, such as windows-1252 or shift_jis.')
  }
}

function formatExamples(examples: Verb['examples']): string {
  const { bold, dim } = styles(process.stdout)
  const lines = examples.map(([command, effect]) => `  ${dim(`# ${effect}`)}\n  ${command}`)
  return `\n${bold('Examples:')}\n${lines.join('\n')}`
}

function enter(folder: string): void {
  try {
    process.chdir(folder)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    throw new UsageError(`--cwd ${folder} ${code === 'EACCES' ? 'may not be entered by this user' : 'is no folder'}`)
  }
}
