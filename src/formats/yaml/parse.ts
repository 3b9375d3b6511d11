import { constructFromEvents, type Event, parseEvents, YAMLException } from 'js-yaml'
import { isTree } from '../../tree/tree.js'
import { checkCapacity } from '../capacity.js'
import type { Input, Parsed } from '../syntax.js'
import * as diagnosis from './diagnose.js'
import { mergeDocuments } from './documents.js'
import { inspect } from './inspect.js'
import type { YamlNode } from './outline.js'
import * as outlining from './outline.js'
import { SCHEMA } from './schema.js'

/** Reads any YAML, with js-yaml. */
export function parseYaml(input: Input): Parsed {
  const { text } = input
  let documents: unknown[]
  try {
    const events = eventsOf(input, 500)
    inspect(events, input)
    documents = constructFromEvents(events, { source: text, schema: SCHEMA, maxTotalMergeKeys: -1 })
  } catch (error) {
    throw error instanceof YAMLException ? diagnosis.yamlError(input, error) : error
  }
  const filled = documents.filter((document) => document !== null)
  return {
    values: filled.find((document) => !isTree(document)) ?? mergeDocuments(filled),
    outline: () => outlineOf(input),
    hasLeadingZero: /[ [,]0\d\d+\s*($|[,\]}#])/m.test(text),
  }
}

export function outlineOf(input: Input): YamlNode {
  return outlining.outlineYaml(input.text, eventsOf(input, 900))
}

function eventsOf(input: Input, cost: number): Event[] {
  const { text, limits } = input
  checkCapacity(input, cost)
  // The parser counts the document and the scalars as levels too. The exact check is in `inspect`.
  return parseEvents(text, { maxDepth: limits.depth + 3 })
}
