import { resolve } from 'node:path'
import { namesOf, type Runtime } from '../internal.js'
import { displayPath } from '../sources/files/paths.js'

/** The source that `--to` names. Sources are named from the project's folder, and a shell completes from the working one. */
export function nameTarget({ sources, setup }: Runtime, to: string | undefined): string | undefined {
  if (to === undefined) return undefined
  const names = sources.flatMap(namesOf)
  const fromHere = displayPath(resolve(to), setup.cwd)
  return !names.includes(to) && names.includes(fromHere) ? fromHere : to
}
