import * as envEditor from './env/edit.js'
import * as envReader from './env/read.js'
import type { Document } from './format.js'
import * as iniEditor from './ini/edit.js'
import * as iniReader from './ini/read.js'
import * as jsonEditor from './json/edit.js'
import { readJson } from './json/read.js'
import type { Input, Parsed } from './syntax.js'
import * as tomlEditor from './toml/edit.js'
import * as tomlReader from './toml/read.js'
import type { Writer } from './write/writer.js'
import * as yamlEditor from './yaml/edit.js'
import * as yamlReader from './yaml/read.js'

/** A built-in format. Its reader and writer are loaded on first use. */
export interface Format {
  /** Without dots. */
  extensions: readonly [string, ...string[]]
  read(input: Input): Parsed
  writer(): Writer
  /** Bytes of heap for each value while it is read, if that is more than the values themselves take. */
  cost?: number
  /** Only for a format whose values are all text. */
  traits?: Pick<Document, 'text' | 'variables'>
}

/** One row for each format, in the order in which their extensions are tried. */
export const FORMATS = {
  json: { extensions: ['json', 'jsonc'], read: readJson, writer: () => jsonEditor.jsonWriter },
  json5: { extensions: ['json5'], read: (input) => readJson(input, 'json5'), writer: () => jsonEditor.json5Writer },
  yaml: {
    extensions: ['yaml', 'yml'],
    read: (input) => yamlReader.readYaml(input),
    writer: () => yamlEditor.yamlWriter,
  },
  toml: {
    extensions: ['toml'],
    read: (input) => tomlReader.readToml(input),
    writer: () => tomlEditor.tomlWriter,
    cost: 500,
  },
  ini: {
    extensions: ['ini'],
    read: (input) => iniReader.readIni(input),
    writer: () => iniEditor.iniWriter,
    cost: 550,
    traits: { text: true },
  },
  env: {
    extensions: ['env'],
    read: (input) => envReader.readEnv(input),
    writer: () => envEditor.envWriter,
    cost: 600,
    traits: { text: true, variables: true },
  },
} satisfies Record<string, Format>

export const BY_EXTENSION = new Map<string, Format>()
for (const format of Object.values(FORMATS)) {
  for (const extension of format.extensions) BY_EXTENSION.set(extension, format)
}
