import type { Issue } from '../../report/issue.js'
import { formatPath } from '../../tree/path.js'
import { isTree } from '../../tree/tree.js'
import { type Branch, branchesOf } from './branch.js'
import { diagnose } from './diagnose.js'
import { Inspection } from './inspect.js'
import type { Node, Subschema } from './node.js'
import { type Preparation, prepare } from './prepare.js'
import { keywordMeant } from './stray-keywords.js'
import { asJson, type Validator } from './validator.js'

/** The faults that a start does not look for: in unused definitions, in defaults that are covered, and in the files. */
export function auditJsonSchema(validator: Validator, how: Preparation): Issue[] {
  const { library } = validator
  const inspection = new Inspection(library)
  inspection.inspect(library.root)
  for (const { root } of library.documents) if (isTree(root)) inspection.inspect(root)
  for (const { $defs, definitions } of inspection.seen) {
    for (const schema of [$defs, definitions].flatMap((some) => (isTree(some) ? Object.values(some) : [])))
      if (isTree(schema)) inspection.inspect(schema as Subschema)
  }
  const ofFiles = library.documents.flatMap((document) => document.audit?.() ?? [])
  if (inspection.faults.length > 0) return [...inspection.faults, ...ofFiles]
  return [
    ...[...inspection.seen].flatMap((node) => [...ofDefault(node, validator, how), ...ofKeywords(node, validator)]),
    ...ofFiles,
  ]
}

function ofDefault(node: Node, validator: Validator, how: Preparation): Issue[] {
  if (node.default === undefined) return []
  const value = prepare(node.default, branchesOf([node], validator.library.resolve), how)
  // The sources may fill in what the default of an object leaves out.
  const problems = diagnose(asJson(value), node, validator).filter(({ code }) => code !== 'required')
  const key =
    problems.length > 0 ? keyOf(node, branchesOf([validator.library.root], validator.library.resolve)) : undefined
  return problems.map(({ path, expected, message = 'matches no setting' }) => {
    const reason = [formatPath(path), expected ? `expected ${expected}` : message].filter(Boolean).join(' ')
    const said = `has a default that does not fit: ${reason}`
    const fault = validator.library.fault(node, 'default', said)
    if (!key) return fault
    // Under its key, as a load reports it, so that `varve check` can tell that the two are one.
    return {
      ...fault,
      path: formatPath([...key, ...path]),
      message: `has a default that does not fit: ${expected ? `expected ${expected}` : message}`,
    }
  })
}

/** The first key that a node describes, if any does. */
function keyOf(node: Node, top: readonly Branch[]): string[] | undefined {
  const waiting = top.map((branch) => ({ branch, path: [] as string[] }))
  const entered = new Set<unknown>()
  for (const { branch, path } of waiting) {
    if (branch.nodes.includes(node)) return path
    if (branch.nodes.every((outer) => entered.has(outer))) continue
    for (const outer of branch.nodes) entered.add(outer)
    for (const [key, branches] of branch.members)
      waiting.push(...branches.map((inner) => ({ branch: inner, path: [...path, key] })))
  }
  return undefined
}

/** What would be passed over in silence. */
function ofKeywords(node: Node, { library }: Validator): Issue[] {
  return Object.keys(node).flatMap((keyword) => {
    if (keyword === '$dynamicRef')
      return library.fault(node, keyword, 'has a $dynamicRef, which is not followed', 'use $ref')
    const near = keyword.startsWith('x-') && keywordMeant(keyword)
    return near
      ? library.fault(node, keyword, `has the keyword ${keyword}, which means nothing`, `Did you mean ${near}?`)
      : []
  })
}
