import type { Issue } from '../../report/issue.js'
import { formatPath, pathId, type Segment, startsWith, toSegments } from '../../tree/path.js'
import { isContainer, type Tree, valueAt, withValue } from '../../tree/tree.js'
import { isWithinBounds } from '../bounds.js'
import { type Field, fieldAt, fieldsAlong } from '../field.js'
import type { Branch } from '../json/branch.js'
import { branchesAt, likeliest, takes } from '../json/choose.js'
import { expectationOf } from '../json/expectation.js'
import { variantsOf } from '../json/kinds.js'
import { readScalar } from '../kinds.js'
import type { AuditFields, Problem } from '../schema.js'
import { WHOLE_DEFAULT } from './libraries.js'
import { run, type Verdict } from './run.js'
import { findThrowers } from './thrown.js'
import type { StandardIssue, StandardSchema } from './types.js'

/** What a library was given, and what is known of its schema. */
export interface Attempt {
  input: unknown
  root: Field
  top: readonly Branch[]
}

type FailedAttempt = Attempt & { auditFields: AuditFields }

// How the libraries' own messages about a type or a bound begin. Ours say more; any other message is the author's.
const STOCK =
  /^(Invalid (input|type|option|value|length|integer|key|discriminator|string|URL|email)\b|Too (small|big):)/

/** The problems of an input that a library did not take, one for each key. */
export function problemsOf(
  verdict: Verdict,
  spec: StandardSchema,
  outline: StandardSchema,
  attempt: FailedAttempt,
): Problem[] {
  if ('value' in verdict) return [{ code: 'schema', path: [], message: 'the schema must give a plain object' }]
  const { input, top } = attempt
  const thrown = verdict.issues ? [] : findThrowers(outline, input, verdict)
  // A throw ends the library's run. With a value of no type at those keys, it gets to the others.
  const rest = thrown.reduce((tree, { path }) => withValue(tree, path, Symbol()), input)
  const issues = verdict.issues ?? (isContainer(rest) ? run(spec, rest).issues : undefined) ?? []
  const byPath = new Map(thrown.map((problem) => [pathId(problem.path), problem]))
  for (const { path, issue } of Array.from(issues).flatMap((outer) => deepest(outer, [], input, top))) {
    const isEcho = thrown.some((problem) => startsWith(problem.path, path))
    if (!isEcho && !byPath.has(pathId(path))) byPath.set(pathId(path), problemOf(path, issue, attempt))
  }
  return [...byPath.values()]
}

function problemOf(path: Segment[], issue: StandardIssue, { input, root, top, auditFields }: FailedAttempt): Problem {
  const value = valueAt(input, path)
  const field = fieldAt(root, path)
  const said = issue.message
  const isStock = STOCK.test(said) || said.includes(`must be ${issue.expected}`)
  if (value === undefined) {
    if (branchesAt(path.slice(0, -1), input, top).some((branch) => branch.get(WHOLE_DEFAULT))) {
      const message =
        "is required: the group's .default() is what its transform gives; use .prefault() to merge with it"
      return { code: 'required', path, message }
    }
    if (field?.options.default === undefined) return { code: 'required', path, message: isStock ? undefined : said }
    const fault = faultyDefaults(root, auditFields).find((issue) => issue.path === formatPath(path))
    return fault ? { code: 'schema', path, message: fault.message } : { code: 'invalid', path, message: said }
  }
  const branches = branchesAt(path, input, top)
  if (branches.length === 0 || issue.code === 'unrecognized_keys') return { code: 'unknown', path }
  if (field?.options.message) return { code: 'invalid', path, message: field.options.message }
  const fits = (branch: Branch) =>
    takes(branch, value) &&
    variantsOf([branch]).every((one) => isWithinBounds(one, value) && readScalar(one, value) !== undefined)
  // arktype has words for its built-in patterns, which nobody wants to read.
  const isUnreadable = issue.code === 'pattern'
  if (!isStock || isUnreadable || branches.some(fits)) return { code: 'invalid', path, message: said }
  // A tag that picks no branch of a union could have been that of any.
  const all =
    field?.choices && !field.choices.includes(value) ? branches[0]?.open([{ enum: [...field.choices] }]) : undefined
  return { code: 'invalid', path, ...expectationOf(all ?? branches, value) }
}

/** A library reports a union as a whole. The issues of the branch that an object or list was written for say more. */
function deepest(
  issue: StandardIssue,
  outer: Segment[],
  input: unknown,
  top: readonly Branch[],
): { path: Segment[]; issue: StandardIssue }[] {
  const keys = Array.from(issue.path ?? [], (step) => (typeof step === 'object' ? step.key : step))
  const path = [...outer, ...keys.map((key) => (typeof key === 'number' ? key : String(key)))]
  if (issue.code === 'unrecognized_keys' && issue.keys)
    return issue.keys.map((key) => ({ path: [...path, key], issue }))
  const value = valueAt(input, path)
  if (!STOCK.test(issue.message) || !isContainer(value)) return [{ path, issue }]
  const inner = issuesOfBranch(issue, value, branchesAt(path, input, top))
  return inner?.length ? inner.flatMap((one) => deepest(one, path, input, top)) : [{ path, issue }]
}

function issuesOfBranch(
  { errors, issues }: StandardIssue,
  value: Tree | unknown[],
  all: readonly Branch[],
): readonly StandardIssue[] | undefined {
  const branches = all.filter(({ types }) => types?.join() !== 'null')
  if (Array.isArray(errors))
    return errors.length === branches.length
      ? errors[branches.indexOf(likeliest(value, branches) as Branch)]
      : undefined
  // valibot's are in one list, so they tell something only where a single branch takes the value's type.
  const isPlain = Array.isArray(issues) && branches.filter((branch) => takes(branch, value)).length === 1
  return isPlain ? issues.filter(({ path }) => path?.length) : undefined
}

/** The defaults that do not fit their own fields. zod never checks one. A union's fields say too little to tell. */
export function faultyDefaults(root: Field, auditFields: AuditFields): Issue[] {
  return auditFields(root).filter(({ path }) => !fieldsAlong(root, toSegments(path)).some(({ variants }) => variants))
}
