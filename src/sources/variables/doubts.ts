import * as octal from '../../formats/doubts.js'
import type { Issue, Origin } from '../../report/issue.js'
import { KINDS } from '../../schema/kinds.js'
import type { Segment } from '../../tree/path.js'
import type { Tree } from '../../tree/tree.js'
import type { KnownKeys } from '../source.js'
import * as residue from './residue.js'
import type { Target } from './target.js'

interface Holder {
  isEnvironment?: boolean
  originOf(name: string): Origin
  isSecret(path: readonly Segment[], value: unknown): boolean
}

/** Warnings of a variable that may not give what was meant. Cheap signs decide whether the code that knows is loaded. */
export function doubtVariable(name: string, variables: Tree, target: Target, source: Holder, keys: KnownKeys): Issue[] {
  const text = variables[name] as string
  const { field, path } = target
  if (text[0] === '0' && text.length > 2 && field && KINDS[field.kind].type === 'number' && Number(text) > 7) {
    const warning = octal.doubtOctal(text, path, () => source.originOf(name), source.isSecret(path, text))
    if (warning) return [warning]
  }
  if (!source.isEnvironment) return []
  const holders = []
  for (const layer of keys.variableLayers ?? []) if (layer.variables?.[name] !== undefined) holders.push(layer)
  const top = holders.at(-1)?.variables?.[name]
  const isCopy = top === text ? text.includes('${') : holders.length > 1 || top?.startsWith(`${text}#`)
  if (isCopy) return residue.findPreload(name, variables, holders, target, source.originOf(name))
  // With `all`, most variables are other programs'.
  const isOurs = (field || target.beneath !== undefined) && !target.parse && !target.viaFile
  return isOurs && mayHaveResidue(text) ? residue.findResidue(text, target, source.originOf(name)) : []
}

function mayHaveResidue(text: string): boolean {
  if (text.includes(' # ') || text.startsWith('{{') || text === 'undefined' || text === '[object Object]') return true
  if (text.endsWith('\r') || text.indexOf('\n') === text.length - 1) return text !== ''
  return ['""', "''", '$}', '$)', '<>', '%%', '%)'].includes(text.charAt(0) + text.slice(-1))
}
