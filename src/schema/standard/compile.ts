import { failure } from '../../report/error.js'
import { pathId, type Segment } from '../../tree/path.js'
import { isTree, type Tree } from '../../tree/tree.js'
import { fieldAt } from '../field.js'
import { type Branch, branchesOf, defaultOf, isObject } from '../json/branch.js'
import { fieldsOf } from '../json/fields.js'
import { type Preparation, prepare } from '../json/prepare.js'
import type { Schema } from '../schema.js'
import { describe } from './document.js'
import * as dropped from './dropped.js'
import { FALLS_BACK, TAKES_TEXT } from './libraries.js'
import * as wording from './problems.js'
import { run } from './run.js'
import type { StandardSchema } from './types.js'

/**
 * Turns a Standard Schema into the internal shape. Its library applies the defaults, so that transforms run once. One
 * that is nested in a `t` group may describe any value.
 */
export function compileStandardSchema(given: StandardSchema, isNested = false): Schema {
  const { document, resolve, spec, outline } = describe(given)
  const top = branchesOf([document], resolve)
  if (!isNested && !top.some((branch) => branch.allows('object')))
    throw failure({ code: 'schema', message: 'the schema must describe an object', hint: 'put the value under a key' })
  // A JSON Schema has no word for a value that may be absent.
  const mayBeAbsent = isNested && (defaultOf(top) !== undefined || 'value' in run(spec, undefined))
  const { root, warnings } = fieldsOf(top, DIALECT, { isNested, optional: mayBeAbsent })
  return {
    root,
    warnings,
    transforms: true,
    validate(converted, raw, written, auditFields) {
      const keptTexts = new Set<string>()
      const refusedTexts = new Set<string>()
      const doubts = new Map<string, readonly Segment[]>()
      const how: Preparation = {
        written,
        fill: (parent, key) => (startsEmpty(parent, key) ? {} : undefined),
        intercept(value, branches, path) {
          if (isTree(value) && fieldAt(root, path)?.tags) doubts.set(pathId(path), path)
          for (const branch of branches) {
            if (branch.get(FALLS_BACK)) doubts.set(pathId(path), path)
            if (typeof value !== 'string' || !branch.get(TAKES_TEXT) || refusedTexts.has(pathId(path))) continue
            keptTexts.add(pathId(path))
            return value
          }
          return undefined
        },
      }
      const start = raw === undefined && !mayBeAbsent && isObject(top) ? {} : raw
      const isCleared = start === null && root.options.optional && !root.options.nullable
      let input = start === undefined || isCleared ? undefined : prepare(start, top, how)
      let verdict = run(spec, input)
      // A `preprocess` that leaves text as it is counts on its being converted.
      for (const { path = [] } of verdict.issues ?? [])
        if (keptTexts.has(pathId(path.map(String)))) refusedTexts.add(pathId(path.map(String)))
      if (refusedTexts.size > 0) {
        input = prepare(start, top, how)
        verdict = run(spec, input)
      }
      const { value } = verdict
      if (!('value' in verdict) || !(isNested || isTree(value)))
        return {
          values: converted,
          problems: wording.problemsOf(verdict, spec, outline, { input, root, top, auditFields }),
        }
      const passedOver = doubts.size > 0 ? dropped.findDropped([...doubts.values()], value, { input, root, top }) : []
      return { values: value as Tree, problems: [], warnings: passedOver }
    },
    audit: (auditFields) => wording.faultyDefaults(root, auditFields),
  }
}

const DIALECT = { startsEmpty }

/** A required object that is absent starts out empty, so that the defaults inside it apply. */
function startsEmpty(parent: Branch, key: string): boolean {
  return parent.required.has(key) && isObject(parent.at(key)) && defaultOf(parent.at(key)) === undefined
}
