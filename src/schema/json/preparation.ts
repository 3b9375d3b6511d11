import type { Tree } from '../../tree/tree.js'
import type { Problem, Written } from '../schema.js'
import { startsEmpty } from './absence.js'
import { defaultOf } from './branch.js'
import { readLargeInteger } from './large-integers.js'
import { dependentsOf, present, type Subschema } from './node.js'
import { type Preparation, prepare } from './prepare.js'
import { asJson, type Validator } from './validator.js'

/** How data is made ready for a JSON Schema. `problems` gets what the validator cannot see. */
export function preparationFor(validator: Validator, problems: Problem[] = [], written?: Written): Preparation {
  const accepts = (value: unknown, schema: Subschema) => validator.accepts(asJson(value), schema)
  const how: Preparation = {
    written,
    fill(parent, key) {
      const fallback = defaultOf(parent.at(key))
      return fallback === undefined && startsEmpty(parent, key) ? {} : fallback
    },
    intercept: (given, branches, path) => readLargeInteger(given, branches, path, problems),
    // What is valid as it stands is not converted to suit another branch.
    narrow(value, branches) {
      if (branches.length < 2) return branches
      const valid = branches.filter(({ nodes }) => nodes.every((node) => accepts(value, node)))
      return valid.length > 0 ? valid : branches
    },
    // It goes over the object again for each `then`, `else` and dependent schema that turns out to apply.
    finish(first, branch, place) {
      let tree = first
      for (const node of branch.nodes) {
        const chosen = node.if === undefined ? undefined : accepts(tree, node.if) ? node.then : node.else
        const dependents = dependentsOf(node).map(([key, schema]) => (Object.hasOwn(tree, key) ? schema : undefined))
        // A condition adds and converts; whether `null` clears a key is for the object's own schema to say.
        for (const schema of present([chosen, ...dependents]))
          tree = { ...tree, ...(prepare(tree, branch.open([schema]), how, place) as Tree) }
      }
      return tree
    },
  }
  return how
}
