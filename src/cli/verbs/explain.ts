import { Option } from 'commander'
import type { Config, Explanation } from '../../index.js'
import type { Setup } from '../../internal.js'
import { runtimeOf } from '../../internal.js'
import { MASK } from '../../report/masked.js'
import { formatOrigin, printable } from '../../report/text.js'
import { fieldAt } from '../../schema/field.js'
import { toSegments } from '../../tree/path.js'
import { missingKey, pathOf } from '../keys.js'
import { load } from '../load.js'
import { showOrigin, showValue } from '../show.js'
import { formatTable, shorten } from '../table.js'
import { count, out, outJson, styles } from '../terminal.js'
import type { Verb } from '../verb.js'

const UNITS: Record<string, string> = { duration: ' ms', bytes: ' bytes' }

export const explain: Verb<{ json?: boolean }> = {
  usage: 'explain [key]',
  summary: 'show each value, its origin and what it shadows',
  details: 'Secrets are always masked. On a terminal long values are shortened, unless you name the key.',
  options: [new Option('--json', 'print JSON')],
  examples: [
    ['varve explain', 'every value'],
    ['varve explain db --profile production', 'one group, as production has it'],
    ['varve explain port -- --port 8080', "with the application's own flags"],
  ],
  async run([key], options) {
    const config = await load(options)
    const runtime = runtimeOf(config)
    const path = key === undefined ? [] : pathOf(key, runtime.setup)
    const explanation = config.explain(path)
    // A key that was taken away with `$unset` still has a story.
    if (explanation.value === undefined && explanation.shadowed.length === 0) throw missingKey(path, runtime.resolve())
    const values = explanation.children ?? [explanation]
    if (options.json) outJson(explanation)
    else if (key === undefined) out(overview(config, values, runtime.setup))
    else {
      const doc = fieldAt(runtime.setup.schema?.root, path)?.options.doc
      out(formatValues(values, runtime.setup) + (doc ? `\n  ${styles(process.stdout).dim(printable(doc))}\n` : ''))
    }
  },
}

function overview(config: Config, values: Explanation[], setup: Setup): string {
  const { bold, dim } = styles(process.stdout)
  const title = [
    setup.name ? `${bold(printable(setup.name))}: ` : '',
    count(values.length, 'value'),
    config.profiles.length > 0 ? `, profile ${bold(printable(config.profiles.join(', ')))}` : '',
  ].join('')
  const read = config.layers.filter((layer) => Object.keys(layer.values).length > 0).map((layer) => layer.name)
  const footer = read.length > 0 ? `Sources, lowest first: ${printable(read.join(', '))}` : 'No source sets anything.'
  if (values.length === 0) return `${title}\n\n${footer} Name a file with -f, or start with \`varve init\`.\n`
  return `${title}\n\n${formatValues(values, setup)}\n${dim(footer)}\n`
}

function formatValues(values: Explanation[], { schema }: Setup): string {
  const style = styles(process.stdout)
  const { bold, dim, green, yellow } = style
  const room = values.length > 1 && process.stdout.isTTY ? roomOnTerminal(values) : undefined
  const rows = values.flatMap(({ path, value, origin, reference, shadowed }) => {
    const unit = UNITS[fieldAt(schema?.root, toSegments(path))?.kind ?? ''] ?? ''
    const show = (shown: unknown, lead = '') =>
      shorten(lead + showValue(shown) + (typeof shown === 'number' ? unit : ''), room?.value ?? Infinity)
    const key = bold(printable(path))
    const cells = [(value === MASK ? yellow : green)(show(value)), showOrigin(origin, style)]
    return [
      ...(room && path.length > room.key ? [[key], ['', ...cells]] : [[key, ...cells]]),
      ...(reference ? [['', dim(`└ from ${printable(reference)}`)]] : []),
      ...shadowed.map((lower) => ['', dim(show(lower.value, '└ shadows ')), dim(formatOrigin(lower.origin))]),
    ]
  })
  return formatTable(rows, room && Math.max(room.key, room.value))
}

/** Shares out the terminal's width. Origins are never cut, and a key that is too long gets a line of its own. */
function roomOnTerminal(values: Explanation[]): { key: number; value: number } {
  const widest = (texts: string[], limit: number) =>
    texts.reduce((most, { length }) => (length > limit ? most : Math.max(most, length)), 0)
  const origins = values.flatMap(({ origin, shadowed }) => [origin, ...shadowed.map((lower) => lower.origin)])
  const places = origins.map((origin) => (origin ? formatOrigin(origin) : ''))
  const left = Math.max(40, (process.stdout.columns || 80) - widest(places, 60) - 6)
  const paths = values.map(({ path }) => path)
  const key = widest(paths, left / 2)
  return { key, value: left - key }
}
