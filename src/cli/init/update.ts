import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, parse } from 'node:path'
import { type Field, fieldAt, leafFields } from '../../schema/field.js'
import { prefixOf } from '../../sources/names/spell.js'
import { replaceFileSync } from '../../sources/write-file.js'
import { formatPath } from '../../tree/path.js'
import { Refusal } from '../failure.js'
import { open } from '../load.js'
import { out } from '../terminal.js'
import type { SharedOptions } from '../verb.js'
import { FieldWriter } from './fields.js'
import { readInputs } from './inputs.js'
import { listLeftOut } from './left-out.js'
import { findGaps, type Gap } from './missing.js'
import { withMembers } from './object-literal.js'
import { survey } from './survey.js'

/** Adds to a definition's file the keys that the project has gained since, and changes nothing else in it. */
export async function updateDefinition(
  file: string,
  options: SharedOptions,
): Promise<{ added: string[]; leftOut: string[] }> {
  const { name, root, schemes } = await describe(file, options)
  if (!root)
    throw new Refusal(`${file} has no schema to add to`, 'write a new definition with --def, and take its schema')
  const inputs = await readInputs(options.encoding, schemes)
  const { gaps, advice } = findGaps(survey(inputs, prefixOf(name)), root, prefixOf(name))
  const added = gaps.flatMap(({ path, names }) => names.map((key) => [...path, key]))
  const result = { added: added.map((path) => formatPath(path)), leftOut: [...advice, ...listLeftOut(inputs)] }
  if (added.length === 0) return result

  let text: string | undefined = readFileSync(file, 'utf8')
  for (const gap of gaps) text &&= withMembers(text, gap.path, (indent) => linesFor(gap, indent))
  const wanted = [...added, ...leafFields(root).map(({ path }) => path)]
  const next = text && (await tryText(text, file, options))
  if (text && next && wanted.every((path) => fieldAt(next, path))) {
    replaceFileSync(file, text)
    return result
  }
  for (const gap of gaps) out(`${gap.path.length > 0 ? `// in ${formatPath(gap.path)}\n` : ''}${linesFor(gap, '')}`)
  throw new Refusal(
    `${file} is left as it is, since its schema is not written out there with t`,
    `add ${result.added.join(', ')} yourself; the fields are on standard output`,
  )
}

function linesFor({ group, names }: Gap, indent: string): string {
  return new FieldWriter().lines(group, names, indent)
}

async function describe(
  def: string,
  options: SharedOptions,
): Promise<{ name?: string; root?: Field; schemes: string[] }> {
  const { setup } = await open({ ...options, def }, { sources: [] })
  return { name: setup.name, root: setup.schema?.root, schemes: Object.keys(setup.resolvers ?? {}) }
}

/** The schema that a text gives, if it loads. The copy lies beside the file, so that its imports mean the same. */
async function tryText(text: string, file: string, options: SharedOptions): Promise<Field | undefined> {
  const { dir, name, ext } = parse(file)
  const copy = join(dir, `.${name}.${process.pid}${ext}`)
  writeFileSync(copy, text, { flag: 'wx', mode: 0o600 })
  try {
    return (await describe(copy, options)).root
  } catch {
    return undefined
  } finally {
    rmSync(copy)
  }
}
