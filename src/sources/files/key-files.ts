import { isConfigError } from '../../report/error.js'
import type { Issue, Origin } from '../../report/issue.js'
import { formatPath, pathId } from '../../tree/path.js'
import { own, put, type Tree } from '../../tree/tree.js'
import { ambiguousName, renamedName, unknownNames } from '../names/complaints.js'
import { FLAG, isGroup, keyAt, type Match, matchName } from '../names/match.js'
import { prefixOf } from '../names/spell.js'
import type { Assignment, Binding, KnownKeys, Layer, SourceContext } from '../source.js'
import { targetsOf } from '../variables/target.js'
import type { KeyFilesOptions } from './folders.js'
import { originOfFile, readSecretFile } from './read.js'
import { filesBelow } from './walk.js'

interface KeyFile {
  origin: Origin
  /** Why it could not be read. That matters only if it is a setting: a mount may hold a binary key store too. */
  faults?: readonly Issue[]
}

const AS_TEXT = 'save it as UTF-8; for binary data, store base64, or give its path as the setting'

// What Kubernetes, its clouds and Podman put in /run/secrets for themselves, such as the pod's service account.
const PLATFORM_MOUNTS =
  /^(([\w.-]+\.)?(kubernetes\.io|openshift\.io|amazonaws\.com)|azure\/tokens|rhsm|etc-pki-entitlement|redhat\.repo)$/

// A file may be named like a key, or like the variable for it.
const FILE_NAME = { ...FLAG, option: 'env' } as const

/** One layer whose names are the files' paths below the folder. */
export function loadKeyFiles(dir: string, options: KeyFilesOptions, context: SourceContext): Layer | undefined {
  const found = filesBelow(dir, { optional: options.optional, skip: PLATFORM_MOUNTS }, context)
  if (!found) return undefined
  const { name: source = dir, secret = true } = options
  const values: Tree = {}
  const files = new Map<string, KeyFile>()
  for (const { path, names } of found) {
    const file: KeyFile = { origin: { ...originOfFile(path, context), source } }
    files.set(names.join('/'), file)
    try {
      put<unknown>(values, names.join('/'), readSecretFile(path, context))
    } catch (error) {
      if (!isConfigError(error)) throw error
      file.faults = error.issues.map((issue) => (issue.code === 'encoding' ? { ...issue, hint: AS_TEXT } : issue))
    }
  }
  return {
    values,
    text: true,
    secret,
    locate: ([name]) => files.get(String(name))?.origin ?? { source },
    bind: (texts, keys) => bindKeyFiles(files, texts, keys, prefixOf(context.name)),
  }
}

function bindKeyFiles(files: ReadonlyMap<string, KeyFile>, texts: Tree, keys: KnownKeys, prefix: string): Binding {
  const assignments = new Map<string, Assignment>()
  const issues: Issue[] = []
  const warnings: Issue[] = []
  const unknown: { name: string; origin: Origin }[] = []
  for (const [name, { origin, faults }] of files) {
    const value = own(texts, name)
    const matches = keysOfFile(name, keys, prefix)
    const [match, rival] = matches
    if (!match) unknown.push({ name, origin })
    else if (rival) issues.push(ambiguousName(name, matches, FILE_NAME, origin))
    else if (faults) issues.push(...faults.map((fault) => ({ ...fault, path: formatPath(match.path) })))
    else if (value !== '' || match.field?.options.allowEmpty) {
      const earlier = assignments.get(pathId(match.path))
      if (earlier && earlier.value !== value) issues.push(givenTwice(earlier, name, origin))
      if (match.renamed) warnings.push(renamedName(name, match, origin, match.path.join('.')))
      assignments.set(pathId(match.path), { path: match.path, name, value })
    }
  }
  if (unknown.length > 0) warnings.push(...unknownNames(unknown, keys, (path) => [path.join('.')]))
  // A file for one key refines a file for its whole group.
  const ordered = [...assignments.values()].sort((one, other) => one.path.length - other.path.length)
  return { assignments: ordered, issues, warnings }
}

function keysOfFile(name: string, keys: KnownKeys, prefix: string): Match[] {
  const dotted = (text: string) => text.replace(/\/|__/g, '.')
  const asVariable = targetsOf(name, { prefix: prefix || undefined }, keys).filter(({ viaFile }) => !viaFile)
  if (asVariable.length > 0) return asVariable
  // In the folder of a map of plain values, a file's whole name is the key, dots and all.
  const slash = name.lastIndexOf('/')
  const [parent] = slash < 0 ? [keyAt([], keys)] : matchName(dotted(name.slice(0, slash)), FILE_NAME, keys)
  const entry = parent?.field?.kind === 'map' && keyAt([...parent.path, name.slice(slash + 1)], keys)
  if (entry && !isGroup(entry)) return [entry]
  const matches = matchName(dotted(name), FILE_NAME, keys, true)
  return matches.length > 0 || keys.schema ? matches : [keyAt([name], keys)]
}

function givenTwice({ path, name }: Assignment, second: string, origin: Origin): Issue {
  const message = `is given by both ${name} and ${second}, with different values`
  return { code: 'ambiguous', path: formatPath(path), message, origin, hint: 'keep one of them' }
}
