// How every verb gets at the configuration that the shared options choose.

import { existsSync, statSync } from 'node:fs'
import { join, parse, resolve } from 'node:path'
import { type Config, fromEnv, fromFile, fromFlags, fromFolder, type Issue, jsonSchema, loadConfig } from '../index.js'
import type { AnyDefinition, LoadOptions, Runtime } from '../internal.js'
import { openRuntime, runtimeOf } from '../internal.js'
import { DEFAULT_ENCODING } from '../sources/files/encoding.js'
import { importDefinition } from './import-definition.js'
import { findProject, placeIn } from './project.js'
import { warn } from './terminal.js'
import type { SharedOptions } from './verb.js'

// These often have no file of their own, and are plainly no typos.
const USUAL_PROFILES = ['default', 'development', 'test']

/** The valid configuration, with its warnings printed. Rejects with a `ConfigError`. */
export async function load(options: SharedOptions, overrides?: LoadOptions): Promise<Config> {
  const config = (await loadConfig((await definitionFor(options)) as object, overrides)) as Config
  for (const warning of idleProfiles(runtimeOf(config), options)) warn(warning)
  return config
}

/** The configuration's sources, read but not validated. */
export async function open(options: SharedOptions, overrides?: LoadOptions): Promise<Runtime> {
  return openRuntime(await definitionFor(options), overrides)
}

/** The project's definition, if it has one, with the options applied. No source is read yet. */
export async function definitionFor(options: SharedOptions): Promise<AnyDefinition> {
  const { file: files, name, profile, local, encoding, rest } = options
  const project = findProject(options)
  const definition = placeIn(project, project.definition ? await importDefinition(project.definition) : {})
  const schemaFile = options.schema ?? (definition.schema ? undefined : schemaBeside(files ?? []))
  return {
    ...definition,
    ...(files && { sources: [files.map(sourceAt), fromEnv(), fromFlags()] }),
    ...(schemaFile && { schema: jsonSchema(resolve(schemaFile)) }),
    ...(name !== undefined && { name }),
    ...(profile && { profile }),
    ...(!local && { local }),
    ...(encoding !== undefined && { [DEFAULT_ENCODING]: encoding }),
    // Even when empty, or `fromFlags` would read the command's own flags.
    argv: rest,
    watch: Boolean(options.watch) && (definition.watch || true),
    onWarning: warn,
  }
}

/** A warning for each `--profile` that selects nothing, and so is likely misspelt. */
export function idleProfiles({ setup, selected }: Runtime, { profile }: SharedOptions): Issue[] {
  return (profile ? setup.profiles : [])
    .filter((name) => !selected.has(name) && !USUAL_PROFILES.includes(name))
    .map((name) => ({
      code: 'unknown',
      path: '',
      message: `the profile ${name} selects no file or source`,
      hint: 'Check its spelling',
    }))
}

// Absolute, since the definition may have a `cwd` of its own.
function sourceAt(path: string) {
  if (path === '-' || path.startsWith('~')) return fromFile(path)
  return existsSync(path) && statSync(path).isDirectory() ? fromFolder(resolve(path)) : fromFile(resolve(path))
}

function schemaBeside(files: readonly string[]): string | undefined {
  return files
    .map((file) => parse(file))
    .map(({ dir, name }) => join(dir, `${name}.schema.json`))
    .find((file) => existsSync(file))
}
