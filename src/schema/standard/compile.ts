import { failure, messageOf } from '../../report/error.js'
import { pathId } from '../../tree/path.js'
import { isTree, type Tree } from '../../tree/tree.js'
import { branchesOf } from '../json/branch.js'
import { rootField } from '../json/fields.js'
import { type Preparation, prepare } from '../json/prepare.js'
import type { Problem, Schema } from '../schema.js'
import { documentOf } from './document.js'
import * as wording from './problems.js'
import type { StandardResult, StandardSchema } from './types.js'

/** Turns a Standard Schema into the internal shape. Its library applies the defaults, so that transforms run once. */
export function compileStandardSchema(spec: StandardSchema): Schema {
  const { root: document, resolve } = documentOf(spec)
  const branches = branchesOf([document], resolve)
  if (!branches.some((branch) => branch.allows('object')))
    throw failure({ code: 'schema', message: 'the schema must describe an object', hint: 'put the value under a key' })
  const root = rootField(branches, 'standard')
  return {
    root,
    transforms: true,
    validate(converted, raw, written) {
      const attempt = (keepsText: Preparation['keepsText']) => {
        const input = prepare(raw, branches, { dialect: 'standard', written, keepsText })
        return { input, verdict: run(spec, input) }
      }
      const kept = new Set<string>()
      const first = attempt((path) => Boolean(kept.add(pathId(path))))
      // A `preprocess` that leaves text as it is counts on its being converted.
      const refused = new Set(kept.size > 0 ? pathsIn(first.verdict).filter((id) => kept.has(id)) : [])
      const { input, verdict } = refused.size > 0 ? attempt((path) => !refused.has(pathId(path))) : first
      if ('code' in verdict) return { values: converted, problems: [verdict] }
      if (!verdict.issues) return { values: verdict.value as Tree, problems: [] }
      return { values: converted, problems: wording.problemsOf(verdict.issues, input, root, branches) }
    },
    audit: () => wording.faultyDefaults(root),
  }
}

function pathsIn(verdict: StandardResult | Problem): string[] {
  const issues = 'code' in verdict ? [] : Array.from(verdict.issues ?? [])
  return issues.map(({ path = [] }) => pathId(path.map(String)))
}

function run(spec: StandardSchema, input: unknown): StandardResult | Problem {
  try {
    const result = spec['~standard'].validate(input) as StandardResult | Promise<unknown>
    if ('then' in result) {
      result.then(undefined, () => {})
      rethrowOwnError(spec, input)
      return {
        code: 'schema',
        path: [],
        message: 'the schema gave a promise: it has an async rule or transform, or one that threw',
        hint: 'keep it synchronous, report failures as issues, and do async work in a function source',
      }
    }
    if (result.issues || isTree(result.value)) return result
    return { code: 'schema', path: [], message: 'the schema must give a plain object' }
  } catch (error) {
    // No key is known, and a parser quotes a piece of its input, which may be a piece of a secret.
    return {
      code: 'invalid',
      path: [],
      message: `the schema threw: ${messageOf(error).replace(/["'`].*["'`]/s, '"..."')}`,
    }
  }
}

/** zod takes any throw for a sign of an async rule, and tries again. Its own method shows what was thrown. */
function rethrowOwnError(spec: StandardSchema, input: unknown): void {
  try {
    // Its compiled form stumbles over a promise, with an error that does not say so.
    if (spec['~standard'].vendor === 'zod')
      (spec as { safeParse?(input: unknown, options: object): unknown }).safeParse?.(input, { jitless: true })
  } catch (error) {
    if (!/async/i.test(messageOf(error))) throw error
  }
}
