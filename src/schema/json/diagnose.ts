import { pathId, type Segment } from '../../tree/path.js'
import { entriesOf, isTree, own, type Tree } from '../../tree/tree.js'
import type { Problem } from '../schema.js'
import { type Branch, branchesOf } from './branch.js'
import { scoreOf, takes } from './choose.js'
import { expectationOf } from './expectation.js'
import { childrenOf, dependentsOf, type Node, present, type Subschema, typeOf } from './node.js'
import type { Validator } from './validator.js'
import { customMessage, wordingOf } from './wording.js'

/**
 * What is wrong with a value: one problem for each mistake, at the deepest key. The validator's own list repeats an
 * error for every parent and every branch of a union, so this walks the schema and asks it about each part.
 */
export function diagnose(value: unknown, schema: Subschema, validator: Validator): Problem[] {
  const byPath = new Map<string, Problem>()
  for (const problem of new Diagnosis(validator).of(value, schema, [])) {
    if (!byPath.has(pathId(problem.path))) byPath.set(pathId(problem.path), problem)
  }
  return [...byPath.values()]
}

class Diagnosis {
  constructor(private readonly validator: Validator) {}

  of(value: unknown, schema: Subschema, path: Segment[]): Problem[] {
    const errors = this.validator.errorsOf(value, schema)
    if (errors.length === 0) return []
    if (typeof schema === 'boolean')
      return [
        typeof path.at(-1) === 'string'
          ? { code: 'unknown', path }
          : { code: 'invalid', path, message: 'is not allowed' },
      ]
    const failed = errors
      .filter(({ instanceLocation, keywordLocation }) => instanceLocation === '#' && /^#\/[^/]+$/.test(keywordLocation))
      .map(({ keyword }) => keyword)
    const keywords = [...new Set(failed)].filter((keyword) => keyword !== 'false')
    // Nothing else matters about a value of the wrong type, and what is unevaluated follows from the other errors.
    const wrongType = keywords.find((keyword) => ['type', 'const', 'enum'].includes(keyword))
    const early = keywords.filter((keyword) => !keyword.startsWith('unevaluated'))
    const problems = (wrongType ? [wrongType] : early.length > 0 ? early : keywords).flatMap((keyword) =>
      this.ofKeyword(keyword, value, schema, path).map((problem) => {
        const message = customMessage(schema, keyword, problem, problem.path.slice(path.length))
        return message === undefined ? problem : { code: problem.code, path: problem.path, message }
      }),
    )
    return problems.length > 0 ? problems : [{ code: 'invalid', path, message: 'does not fit the schema' }]
  }

  private ofKeyword(keyword: string, value: unknown, node: Node, path: Segment[]): Problem[] {
    const here = (schemas: (Subschema | undefined)[]) =>
      present(schemas).flatMap((schema) => this.of(value, schema, path))
    switch (keyword) {
      case '$ref':
        return here([this.validator.library.resolve(node)])
      case 'allOf':
        return here(node.allOf ?? [])
      case 'if':
        return here([this.validator.accepts(value, node.if as Subschema) ? node.then : node.else])
      case 'anyOf':
      case 'oneOf':
        return this.ofUnion(value, node[keyword] ?? [], path)
      case 'required':
        return this.missing(value as Tree, node.required ?? [], node, path)
      case 'dependencies':
      case 'dependentRequired':
      case 'dependentSchemas':
        return [
          ...Object.entries(node[keyword] as Tree).flatMap(([key, keys]) =>
            Array.isArray(keys) && Object.hasOwn(value as Tree, key)
              ? this.missing(value as Tree, keys, node, path, `is required, since ${key} is set`)
              : [],
          ),
          ...here(dependentsOf(node).map(([key, schema]) => (Object.hasOwn(value as Tree, key) ? schema : undefined))),
        ]
      case 'properties':
      case 'patternProperties':
      case 'additionalProperties':
      case 'prefixItems':
      case 'items':
      case 'additionalItems':
        return entriesOf(value).flatMap(([key, child]) =>
          childrenOf(node, key).flatMap((schema) => this.of(child, schema, [...path, key])),
        )
      case 'unevaluatedProperties':
      case 'unevaluatedItems':
        return this.unevaluated(keyword, value, node, path)
      case 'propertyNames':
        return Object.keys(value as Tree).flatMap((key) =>
          this.of(key, node.propertyNames as Subschema, []).map(({ expected, message }) => ({
            code: 'unknown' as const,
            path: [...path, key],
            message: `is not an allowed key: ${expected ? `expected ${expected}` : message}`,
          })),
        )
      default:
        return [{ code: 'invalid', path, ...wordingOf(keyword, node, this.branches([node]), value) }]
    }
  }

  private missing(tree: Tree, keys: readonly string[], node: Node, path: Segment[], reason?: string): Problem[] {
    return keys
      .filter((key) => !Object.hasOwn(tree, key))
      .map((key) => {
        const message = Object(this.branches(childrenOf(node, key))[0]?.get('errorMessage')).required
        return { code: 'required', path: [...path, key], message: typeof message === 'string' ? message : reason }
      })
  }

  private unevaluated(keyword: string, value: unknown, node: Node, path: Segment[]): Problem[] {
    const errors = this.validator.errorsOf(value, node)
    // Each such error is followed by those of the key itself.
    const pointers = errors.flatMap((error, at) =>
      error.keywordLocation === `#/${keyword}` && error.instanceLocation === '#'
        ? (errors[at + 1]?.instanceLocation.split('/')[1] ?? [])
        : [],
    )
    const keys = new Set(
      pointers.map((pointer) => decodeURIComponent(pointer).replaceAll('~1', '/').replaceAll('~0', '~')),
    )
    return entriesOf(value).flatMap(([key, child]) =>
      keys.has(String(key)) ? this.of(child, node[keyword] as Subschema, [...path, key]) : [],
    )
  }

  /** The problems of the branch that the person most likely meant; if there is none, what the branches take. */
  private ofUnion(value: unknown, union: Subschema[], path: Segment[]): Problem[] {
    const all = union.map((schema) => ({ branches: this.branches([schema]), problems: this.of(value, schema, path) }))
    const passing = all.filter(({ problems }) => problems.length === 0)
    if (passing.length > 1) {
      const keys = new Set(passing.flatMap(({ branches }) => [...(branches[0]?.required ?? [])]))
      const hint = keys.size > 1 ? `set only one of ${[...keys].join(', ')}` : undefined
      return [
        {
          code: 'invalid',
          path,
          message: `fits ${passing.length} of its alternatives, and must fit exactly one`,
          hint,
        },
      ]
    }
    const isContainer = isTree(value) || Array.isArray(value)
    const fits = (branch: Branch) => (isContainer ? branch.allows(typeOf(value)) : takes(branch, value))
    const near = all.filter(({ branches }) => branches.some(fits))
    if (near.length === 0 || (!isContainer && near.length > 1))
      return [
        {
          code: 'invalid',
          path,
          ...expectationOf(
            all.flatMap(({ branches }) => branches),
            value,
          ),
        },
      ]
    if (!isContainer || near.length === 1) return near[0]?.problems ?? []

    const tag =
      isTree(value) &&
      wrongTag(
        value,
        near.flatMap(({ branches }) => branches.filter(fits)),
        path,
      )
    if (tag) return [tag]
    const rank = ({ branches, problems }: (typeof all)[number]) =>
      Math.max(...branches.filter(fits).map((branch) => scoreOf(value, branch))) - problems.length / 100
    const ranks = near.map(rank)
    const best = near.filter((_entry, index) => ranks[index] === Math.max(...ranks))
    const wanted = new Set(
      best.map(({ problems: [only, another] }) =>
        only?.code === 'required' && !another ? only.path.slice(path.length).join('.') : '',
      ),
    )
    if (wanted.size > 1 && !wanted.has(''))
      return [
        {
          code: 'invalid',
          path,
          message: `${path.length > 0 ? '' : 'the configuration '}needs one of ${[...wanted].join(', ')}`,
        },
      ]
    return best[0]?.problems ?? []
  }

  private branches(schemas: Subschema[]): Branch[] {
    return branchesOf(schemas, this.validator.library.resolve)
  }
}

/** The problem with a key that tells the branches apart, if it is missing or picks none of them. */
function wrongTag(tree: Tree, branches: Branch[], path: Segment[]): Problem | undefined {
  for (const key of branches[0]?.members.keys() ?? []) {
    const tags = branches.flatMap((branch) => branch.at(key))
    if (!tags.every(({ choices }) => choices)) continue
    const value = own(tree, key)
    if (value === undefined && branches.every(({ required }) => required.has(key)))
      return { code: 'required', path: [...path, key] }
    if (value !== undefined && !tags.some((tag) => takes(tag, value)))
      return { code: 'invalid', path: [...path, key], ...expectationOf(tags, value) }
  }
  return undefined
}
