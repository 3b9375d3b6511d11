import { existsSync, readdirSync, statSync } from 'node:fs'
import type { Input } from './inputs.js'
import { NO_SETTINGS } from './variables.js'

/** A line for each file and variable that looks like configuration, and that no definition will cover. */
export function listLeftOut(inputs: readonly Input[]): string[] {
  const isUnread = (file: string) => !inputs.some((input) => input.file === file)
  const hasFolder = existsSync('config') && statSync('config').isDirectory()
  const inFolder = (hasFolder ? readdirSync('config') : []).filter(
    (name) => !/^\.|\.md$|(^|\.)schema\.json$/.test(name),
  )
  const files = [
    ...inFolder.map((name) => `config/${name}`),
    ...readdirSync('.').filter((name) => /^\.env|\.env$|^env\.(example|sample)$/.test(name) && !isFolder(name)),
  ].filter(isUnread)
  const variables = Object.entries(NO_SETTINGS).filter(([name]) =>
    inputs.some(({ layer }) => layer.variables && Object.hasOwn(layer.values, name)),
  )
  return [
    ...variables.map(([name, reason]) => `${name}: ${reason}`),
    ...(files.length > 0 ? [`${files.sort().join(', ')}: not among the files that a load reads`] : []),
  ]
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true
}
