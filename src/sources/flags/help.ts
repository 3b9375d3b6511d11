import { builtin, nodeProcess } from '../../platform/builtin.js'
import { maskUrls } from '../../report/mask.js'
import { MASK } from '../../report/masked.js'
import { defaultAt, isRequired } from '../../schema/defaults.js'
import { type DeclaredField, type Field, leafFields } from '../../schema/field.js'
import { isDate, isRegExp } from '../../schema/readers.js'
import { declaredNames } from '../../schema/spelling.js'
import { mapLeaves } from '../../tree/tree.js'
import { flagsFor, variableFor } from '../names/spell.js'
import type { SourceContext } from '../source.js'
import type { FlagOptions, HelpRow } from './options.js'
import { parserNames } from './parser-names.js'

type Subject = Pick<SourceContext, 'name' | 'prefixes' | 'schema' | 'isSecret'>

/** Prints the help and ends the process, if the command line asks for it. */
export function exitIfHelpIsAsked(
  argv: readonly string[],
  options: FlagOptions,
  context: SourceContext,
  help: () => string,
): void {
  const flags = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv
  const isShortTaken = declaredNames(context.schema).flags.has('h') || parserNames(options.parser).has('h')
  if (!flags.includes('--help') && (isShortTaken || !flags.includes('-h'))) return
  // Written to the descriptor, since `process.exit` does not wait for a pipe.
  const { writeSync } = builtin('node:fs')
  for (let bytes = Buffer.from(help()); bytes.length > 0; ) {
    try {
      bytes = bytes.subarray(writeSync(1, bytes))
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') break
    }
  }
  nodeProcess.exit?.(0)
}

/** Each setting with its flags, variable, default and description. */
export function helpText(subject: Subject, { prefix, help }: FlagOptions = {}, more: readonly HelpRow[] = []): string {
  const rows = [...leafFields(subject.schema).map((declared) => rowOf(declared, subject, prefix)), ...more]
  if (help) rows.push(['--help', 'Show this help'])
  const width = rows.reduce((most, [usage = '']) => (usage.length > 36 ? most : Math.max(most, usage.length)), 0)
  const indent = `\n${' '.repeat(width + 4)}`
  const lines = rows.map(([usage = '', ...texts]) => {
    const gap = usage.length > width ? indent : ' '.repeat(width - usage.length + 2)
    return `  ${usage}${gap}${texts.join(indent)}`.trimEnd()
  })
  const text = `Usage: ${subject.name ?? 'program'} [options]\n\nOptions:\n${lines.join('\n')}\n`
  return typeof help === 'function' ? help(text) : text
}

function rowOf({ path, field }: DeclaredField, { prefixes, schema, isSecret }: Subject, prefix?: string): string[] {
  const { doc } = field.options
  const fallback = defaultAt(schema, path)
  const flags = flagsFor(path, schema, prefix)
  const variable = variableFor(path, schema, prefixes.variables)
  const shown = mapLeaves(fallback, (value, at) => (isSecret([...path, ...at], value) ? MASK : printed(value)))
  const notes = [
    isRequired(schema, path) && 'required',
    fallback !== undefined && `default: ${typeof shown === 'string' && shown !== '' ? shown : JSON.stringify(shown)}`,
    variable && `variable: ${variable}`,
  ].filter(Boolean)
  const usage = flags.length > 0 ? flags.join(', ') + placeholderOf(field) : path.join('.')
  return [usage, ...(doc ? doc.split('\n') : []), ...(notes.length > 0 ? [`(${notes.join('; ')})`] : [])]
}

function printed(value: unknown): unknown {
  if (typeof value === 'string') return maskUrls(value)
  if (isDate(value)) return value.toJSON()
  return typeof value === 'bigint' || isRegExp(value) ? String(value) : value
}

function placeholderOf({ kind, choices, item }: Field): string {
  if (kind === 'boolean') return ''
  if (choices) return ` <${choices.join('|')}>`
  if (kind === 'map' || (kind === 'list' && item?.fields)) return ' <json>'
  return kind === 'any' || kind === 'custom' ? ' <value>' : ` <${kind}>`
}
