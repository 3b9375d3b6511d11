import { stringifyTree } from '../formats/index.js'
import { escapeTemplate } from '../internal.js'
import { type Setting, settingsOf } from './settings.js'
import type { Subject } from './subject.js'
import { linesOf, NOTICE } from './text.js'

/** A file that, copied to `.env` as it is, changes nothing. */
export function envOf(subject: Subject): string {
  const header = [
    `# ${NOTICE}`,
    '# Copy it to .env and fill in the empty values. A line that is commented out shows the default.',
  ]
  const entries = settingsOf(subject)
    .filter(({ variables }) => variables.length > 0)
    .map(entryOf)
  return `${[header, ...entries].map((lines) => lines.join('\n')).join('\n\n')}\n`
}

function entryOf({ key, takes, doc, notes, variables, default: fallback, isRequired, field }: Setting): string[] {
  const [name = '', ...others] = variables
  const facts = [
    `${key}: ${takes}.`,
    isRequired && 'Required.',
    ...notes,
    fallback && fallback.value === undefined && 'Its default is not shown.',
    others.length > 0 && `Also read from ${others.join(', ')}.`,
  ]
  const comments = [...doc, ...linesOf(facts.filter(Boolean).join(' '))].map((line) => `# ${line}`.trimEnd())
  const line = stringifyTree({ [name]: escapeTemplate(textOf(fallback?.value)) }, 'env').trimEnd()
  // Where an empty value counts, the line would set the key.
  return [...comments, isRequired && !field.options.allowEmpty ? line : `# ${line}`]
}

function textOf(value: unknown): string {
  if (value === undefined || value === null) return ''
  if (typeof value !== 'object') return String(value)
  const isPlain = (item: unknown) => typeof item === 'number' || (typeof item === 'string' && /^[\w./:@-]+$/.test(item))
  return Array.isArray(value) && value.length > 0 && value.every(isPlain) ? value.join(',') : JSON.stringify(value)
}
