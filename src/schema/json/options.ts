import { own } from '../../tree/tree.js'
import type { FieldKind, FieldOptions } from '../field.js'
import { isTextKind } from '../kinds.js'
import { type Branch, defaultOf } from './branch.js'

/** The keywords that say what a field's options say. */
export const ANNOTATIONS = {
  description: 'doc',
  title: 'label',
  'x-env': 'env',
  'x-flag': 'flag',
  'x-secret': 'secret',
  'x-restart': 'restart',
  'x-widget': 'widget',
  'x-visible-if': 'visibleIf',
  'x-section': 'section',
  'x-hidden': 'hidden',
  'x-read-only': 'readOnly',
  'x-placeholder': 'placeholder',
} as const

/**
 * The options that these branches spell, apart from `optional`, which the parent decides. `strays` gets the keywords
 * that may be slips, under the options that they are missing from.
 */
export function optionsOf(branches: readonly Branch[], kind: FieldKind, strays: Map<object, string[]>): FieldOptions {
  const options: Record<string, unknown> = {}
  const valued: Branch[] = []
  for (const branch of branches) if (branch.types?.join() !== 'null') valued.push(branch)
  for (const branch of branches) {
    for (const node of branch.nodes) {
      // The title of one choice is not the title of the key.
      const isOneOfMany = valued.length > 1 && !branches.every(({ nodes }) => nodes.includes(node))
      for (const keyword of Object.keys(node)) {
        const option = own(ANNOTATIONS, keyword)
        if (option && !(isOneOfMany && keyword === 'title')) options[option] ??= node[keyword]
        else if (!option && /^(x-(?!varve-)|(secret|env|flag)$)/.test(keyword))
          strays.set(options, [...(strays.get(options) ?? []), keyword])
      }
      if (typeof node.errorMessage === 'string') options.message ??= node.errorMessage
    }
    if (isSecret(branch)) options.secret = true
    if (branch.types?.includes('null')) options.nullable = true
  }
  const fallback = defaultOf(branches)
  if (fallback !== undefined) options.default = fallback
  return valued.length === 1 ? Object.assign(options, boundsOf(valued[0] as Branch, kind)) : options
}

export function isSecret(branch: Branch): boolean {
  return (branch.get('x-secret') ?? (branch.get('writeOnly') || branch.get('format') === 'password')) === true
}

/** What the keywords allow of a value of this kind. */
export function boundsOf(branch: Branch, kind: FieldKind): Pick<FieldOptions, 'min' | 'max' | 'pattern'> {
  const isNumber = kind === 'int' || kind === 'number'
  const suffix = isTextKind(kind) ? 'Length' : kind === 'list' ? 'Items' : kind === 'map' ? 'Properties' : ''
  if (!isNumber && !suffix) return {}
  const least = isNumber ? 'minimum' : `min${suffix}`
  const most = isNumber ? 'maximum' : `max${suffix}`
  let min = -Infinity
  let max = Infinity
  for (const node of branch.nodes) {
    const { exclusiveMinimum: above, exclusiveMaximum: below } = node
    min = Math.max(
      min,
      (node[least] as number | undefined) ?? min,
      kind === 'int' && typeof above === 'number' ? Math.floor(above) + 1 : min,
    )
    max = Math.min(
      max,
      (node[most] as number | undefined) ?? max,
      kind === 'int' && typeof below === 'number' ? Math.ceil(below) - 1 : max,
    )
  }
  // Beside a format, a pattern is that format spelt out at length.
  const pattern = kind === 'string' && !branch.get('format') ? (branch.get('pattern') as string | undefined) : undefined
  const bounds: FieldOptions = {}
  // zod gives every integer the bounds of a safe one, which say nothing to a person.
  if (min > Number.MIN_SAFE_INTEGER) bounds.min = min
  if (max < Number.MAX_SAFE_INTEGER) bounds.max = max
  if (pattern !== undefined) bounds.pattern = toRegExp(pattern)
  return bounds
}

/** JSON Schema's patterns are Unicode-aware, but a library may hand on one that is not. */
export function toRegExp(pattern: string): RegExp | undefined {
  for (const flags of /\\p\{|\\u\{|[^\0-\uffff]/iu.test(pattern) ? ['u', ''] : ['']) {
    try {
      return new RegExp(pattern, flags)
    } catch {}
  }
  return undefined
}
