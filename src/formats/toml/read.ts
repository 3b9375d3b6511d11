import { parse, TomlDate, TomlError } from 'smol-toml'
import type { Segment } from '../../tree/path.js'
import { entriesOf, put, type Tree } from '../../tree/tree.js'
import * as positions from '../positions.js'
import * as problems from '../problems.js'
import type { Input, Outline, Parsed } from '../syntax.js'
import * as diagnosis from './diagnose.js'
import * as outlining from './outline.js'

export function readToml(input: Input): Parsed {
  if ((input.marks ?? 0) > 1) {
    const hint = 'save it as UTF-8 without one'
    throw problems.syntaxError(input, 'TOML', 0, ['it starts with more than one byte-order mark', hint])
  }
  let values: Tree
  try {
    values = parse(input.text, { integersAsBigInt: 'asNeeded', maxDepth: input.limits.depth })
  } catch (error) {
    throw error instanceof TomlError ? diagnosis.tomlError(input, error) : error
  }
  let built: Outline | undefined
  const outline = () => {
    built ??= outlining.outlineToml(input)
    return built
  }
  settle(values, [], input, outline)
  return { values, outline }
}

/**
 * Checks the depth, which dotted keys reach unseen by the parser, and settles dates. One with an offset is an instant,
 * and becomes a `Date`. A local date or time is none, so it stays text as written and no time zone is made up for it.
 */
function settle(parent: Tree, path: Segment[], input: Input, outline: () => Outline): void {
  if (path.length >= input.limits.depth) {
    throw problems.pastLimit('depth', input)
  }
  for (const [segment, value] of entriesOf(parent)) {
    if (typeof value !== 'object') continue
    path.push(segment)
    if (value instanceof TomlDate) {
      // Finding the text also refuses a 30th of February, which the parser would roll over into March.
      const { start, end } = positions.nodeAt(outline(), path) as Outline
      put<unknown>(parent, segment, value.isLocal() ? input.text.slice(start, end) : new Date(value.getTime()))
    } else settle(value as Tree, path, input, outline)
    path.pop()
  }
}
