import { prefixOf } from '../../sources/names/spell.js'
import type { SharedOptions } from '../verb.js'
import { FieldWriter } from './fields.js'
import { readInputs } from './inputs.js'
import { listLeftOut } from './left-out.js'
import { literal } from './literal.js'
import { definitionFile, isCommonJs, projectName } from './project.js'
import { survey } from './survey.js'
import { listUnlikeDotenv } from './unlike-dotenv.js'

const STARTER = `{
    port: t.port({ default: 3000, env: 'PORT', doc: 'Port to listen on' }),
    logLevel: t.enum(['debug', 'info', 'warn', 'error'], { default: 'info' }),
    db: {
      url: t.url({ optional: true, secret: true, doc: 'Address of the database' }),
      timeout: t.duration({ default: '5s' }),
    },
  }`

interface DraftDefinition {
  file: string
  text: string
  /** The files that it was inferred from. */
  inputs: string[]
  keys: number
  secrets: number
  /** A line for each thing that it does not cover. */
  leftOut: string[]
  /** The project's code reads variables by their own names. */
  readsVariables: boolean
  /** A line for each way in which dotenv gave that code another text. */
  unlikeDotenv: string[]
}

/** A definition for the project in the current folder. It writes nothing. */
export async function draftDefinition({
  def: file = definitionFile(),
  name = projectName(),
  encoding,
}: SharedOptions): Promise<DraftDefinition> {
  const inputs = await readInputs(encoding)
  const root = survey(inputs, prefixOf(name))
  const writer = new FieldWriter()
  const schema = root.members.size > 0 ? writer.members(root, '  ') : STARTER
  const [importing, exporting] = isCommonJs(file)
    ? ["const { defineConfig, t } = require('varve')", 'module.exports =']
    : ["import { defineConfig, t } from 'varve'", 'export default']
  const text = `${importing}\n\n${exporting} defineConfig({\n  name: ${literal(name)},\n  schema: ${schema},\n})\n`
  return {
    file,
    text,
    inputs: inputs.map((input) => input.file),
    keys: writer.keys,
    secrets: writer.secrets,
    leftOut: listLeftOut(inputs),
    readsVariables: [...root.members.values()].some((key) => key.isVariable),
    unlikeDotenv: listUnlikeDotenv(inputs),
  }
}
