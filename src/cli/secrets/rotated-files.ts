import { realpathSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { fromDotenv, fromFile } from '../../index.js'
import type { NormalizedLayer, Runtime } from '../../internal.js'
import { layersOf, resolveLayers } from '../../internal.js'
import { formatOfFile, isModule } from '../../sources/files/find.js'
import { displayPath } from '../../sources/files/paths.js'
import { type FileContext, listFolder, statOf } from '../../sources/files/read.js'
import type { SharedOptions } from '../verb.js'

export interface RotatedFile {
  path: string
  name: string
  isLoaded: boolean
}

/** The files that were loaded, and unless a profile is named, the conventional files of the others. */
export function listFiles({ sources, setup }: Runtime, { profile, local }: SharedOptions): RotatedFile[] {
  const asked = sources.flatMap((state) => [...state.files.keys()])
  const others = (profile ? [] : asked)
    .flatMap((path) => listSiblings(path, setup))
    .filter((path) => formatOfFile(path, { parsers: setup.parsers }))
    .filter((path) => local || !/(^|\.)local\b/.test(basename(path)))
  const present = [...asked, ...others].filter((path) => statOf(path, setup)?.isFile())
  return [...new Map(present.map((path) => [realpathSync(path), path])).values()].map((path) => ({
    path,
    name: displayPath(path, setup.cwd),
    isLoaded: asked.includes(path),
  }))
}

/** Another profile's file as a layer over the loaded ones, which tells what keys its names mean. No module is run. */
export async function readOnTop(runtime: Runtime, { path }: RotatedFile): Promise<NormalizedLayer[]> {
  if (isModule(path)) return []
  const states = runtime.createStates(basename(path).startsWith('.env') ? fromDotenv(path) : fromFile(path))
  const results = await runtime.load(states, runtime.answers)
  const beneath = layersOf(runtime.current())
  const { layers } = resolveLayers(runtime.setup, [...beneath, ...results.flatMap((result) => result.layers)])
  return layers.slice(beneath.length)
}

/** What lies beside a conventional file, which need not exist itself. */
function listSiblings(path: string, context: FileContext): string[] {
  const [folder, name] = [dirname(path), basename(path)]
  if ((name !== 'default.json' && name !== '.env') || !statOf(folder, context)?.isDirectory()) return []
  return (listFolder(folder, context) ?? [])
    .filter((other) => name !== '.env' || other.name.startsWith('.env.'))
    .map((other) => join(folder, other.name))
}
