// Finds the project that the command was started in, and its definition.
import { existsSync, readdirSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path'
import type { AnyDefinition } from '../internal.js'
import { foldersUpFrom, resolvePath } from '../sources/files/paths.js'
import { Refusal, UsageError } from './failure.js'
import { resolvePackage } from './import-definition.js'
import type { SharedOptions } from './verb.js'

const DEFINITION_FILES = ['ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `varve.config.${extension}`)

export interface Project {
  /** The definition's file, from the working folder. */
  definition?: string
  /** Where `config/` and the .env files are, if that is not the working folder. */
  folder?: string
}

export function findProject({ def, file, schema }: Pick<SharedOptions, 'def' | 'file' | 'schema'>): Project {
  const here = process.cwd()
  if (def !== undefined) return { definition: namedDefinition(def) }
  const folders = file || schema || hasSettings(here) ? [here] : foldersUpToPackage(here)
  for (const folder of folders) {
    const definition = definitionIn(folder) ?? definitionIn(join(folder, 'src'))
    if (!definition) continue
    // The application that a definition in src/ belongs to is started one folder up.
    const top = basename(folder) === 'src' && folders.includes(dirname(folder)) ? dirname(folder) : folder
    return { definition: relative(here, definition), ...(top !== here && { folder: top }) }
  }
  const top = folders.at(-1) ?? here
  return top !== here && hasSettings(top) ? { folder: top } : {}
}

/** The definition, with its relative paths starting in the project's folder. */
export function placeIn({ definition: file, folder }: Project, definition: AnyDefinition): AnyDefinition {
  // Started beside a definition that gives paths of its own, the command takes those from there.
  const hasOwnPaths = file !== undefined && dirname(file) === '.' && (definition.sources ?? definition.cwd)
  return folder && !hasOwnPaths ? { ...definition, cwd: resolvePath(folder, definition.cwd ?? '.') } : definition
}

/** Outside a package nothing tells where a project ends, and a definition further up may be anyone's code. */
function foldersUpToPackage(here: string): string[] {
  const folders = foldersUpFrom(here)
  const top = folders.findIndex((folder) => existsSync(join(folder, 'package.json')))
  return folders.slice(0, Math.max(top, 0) + 1)
}

function hasSettings(folder: string): boolean {
  try {
    return readdirSync(folder).some((name) => name === 'config' || name === '.env' || name.startsWith('.env.'))
  } catch {
    // A folder that may be entered but not listed is taken for the project's own.
    return true
  }
}

function definitionIn(folder: string): string | undefined {
  const found = DEFINITION_FILES.map((name) => join(folder, name)).filter((file) => existsSync(file))
  if (found.length <= 1) return found[0]
  const names = found.map((file) => relative('.', file)).join(', ')
  throw new Refusal(`there are several definitions: ${names}`, 'choose one with --def')
}

function namedDefinition(def: string): string {
  if (existsSync(def) && statSync(def).isFile()) return def
  const mayBePackage = !def.startsWith('.') && !isAbsolute(def)
  const file = mayBePackage && resolvePackage(def, resolve('package.json'))
  if (file) return relative('.', file)
  throw new UsageError(`--def ${def} is no file in ${process.cwd()}${mayBePackage ? ', and no package there' : ''}`)
}
