import { knownExtensions, parseValue } from '../../formats/index.js'
import { failure, isConfigError } from '../../report/error.js'
import { readScalar } from '../../schema/kinds.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { isTree } from '../../tree/tree.js'
import type { Layer, SourceContext } from '../source.js'
import type { MappedKey } from './target.js'

/** Reads node-config's form: a tree whose leaves are variable names, or `{ __name, __format }`. */
export function readMapping(layer: Layer, context: SourceContext, isQuiet: boolean): Map<string, MappedKey[]> {
  const mapped = new Map<string, MappedKey[]>()
  const add = (name: string, key: MappedKey) => mapped.set(name, [...(mapped.get(name) ?? []), key])
  const visit = (entry: unknown, path: Segment[]): void => {
    if (typeof entry === 'string') add(entry, { path })
    else if (!isTree(entry) || path.length > context.limits.depth) {
      const message = 'is not mapped to the name of a variable'
      throw failure({ code: 'invalid', path: formatPath(path), message, origin: layer.locate?.(path) })
    } else if (typeof entry.__name === 'string') {
      const format = entry.__format
      if (!isQuiet) warnOfStrays(entry, path)
      add(entry.__name, {
        path,
        parse: typeof format === 'string' ? (text) => parseAs(format, text, context) : undefined,
      })
    } else {
      if (!isQuiet && '__format' in entry)
        warn([...path, '__format'], 'has no __name beside it', 'Name the variable in __name')
      for (const [key, child] of Object.entries(entry)) visit(child, [...path, key])
    }
  }
  const warn = (path: Segment[], message: string, hint: string) =>
    context.warn({ code: 'unknown', path: formatPath(path), message, origin: layer.locate?.(path, 'key'), hint })
  const warnOfStrays = (entry: object, path: Segment[]) => {
    for (const key of Object.keys(entry)) {
      if (key !== '__name' && key !== '__format')
        warn([...path, key], 'has no effect beside __name', 'Only __format does')
    }
  }
  visit(layer.values, [])
  return mapped
}

function parseAs(format: string, text: string, { parsers, limits }: SourceContext): unknown {
  const formats = ['boolean', 'number', ...knownExtensions(parsers)]
  if (!formats.some((known) => known.toLowerCase() === format.replace(/^\./, '').toLowerCase())) {
    const message = `is mapped with the __format ${JSON.stringify(format)}, which is not a known one`
    throw failure({ code: 'syntax', message, hint: `use one of ${formats.join(', ')}` })
  }
  let cause = ''
  try {
    const value =
      format === 'boolean' || format === 'number'
        ? readScalar({ kind: format }, text)
        : parseValue(text, { format, parsers, limits, origin: { source: 'env' } })
    if (value !== undefined) return value
  } catch (error) {
    if (isConfigError(error)) cause = error.issues[0]?.message.replace(/^the text is not valid [\w.]+: /, '') ?? ''
  }
  const message = `is not valid as ${format}, the __format that it is mapped with`
  throw failure({ code: 'syntax', message, ...(cause && { hint: cause }) })
}
