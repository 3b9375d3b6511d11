// What package.json says of the project.
import { existsSync, readFileSync } from 'node:fs'
import { basename } from 'node:path'
import type { Tree } from '../../tree/tree.js'

/** The package's name without its scope, else the folder's. */
export function projectName(): string {
  const { name } = manifest()
  const given = typeof name === 'string' ? name.replace(/^@.*\//, '') : basename(process.cwd())
  // A variable cannot start with a digit.
  return given.replace(/[^a-z\d]+/gi, '-').replace(/^[\d-]+|-$/g, '') || 'app'
}

/** A name that the application can import as it stands. */
export function definitionFile(): string {
  const { type, dependencies, devDependencies } = manifest()
  // The compiler refuses to import a file from outside its root.
  if (
    existsSync('tsconfig.json') &&
    /^[^/\n]*"rootDir"\s*:\s*"(\.\/)?src\/?"/m.test(readFileSync('tsconfig.json', 'utf8'))
  )
    return 'src/varve.config.ts'
  if (existsSync('tsconfig.json') || Object(dependencies).typescript || Object(devDependencies).typescript)
    return 'varve.config.ts'
  return type === 'module' ? 'varve.config.js' : 'varve.config.mjs'
}

export function isCommonJs(file: string): boolean {
  return file.endsWith('.cjs') || (file.endsWith('.js') && manifest().type !== 'module')
}

function manifest(): Tree {
  try {
    return Object(JSON.parse(readFileSync('package.json', 'utf8')))
  } catch {
    return {}
  }
}
