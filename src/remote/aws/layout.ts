import { failure } from '../../report/error.js'
import type { Issue, Origin } from '../../report/issue.js'
import { fieldAt } from '../../schema/field.js'
import type { SourceContext } from '../../sources/source.js'
import type { Segment } from '../../tree/path.js'
import { own, put, type Tree } from '../../tree/tree.js'
import type { ParameterStoreOptions } from './index.js'
import type { ParameterLayer } from './secure-layer.js'

export interface Parameter {
  name: string
  text: string
  type: string | undefined
  /** Changes whenever the parameter does, and says nothing of its value. */
  stamp: string
}

interface Layout extends ParameterStoreOptions {
  source: string
  /** The path, with a final slash. */
  prefix: string
}

/** The parameters as a tree of text. */
export function toLayer(parameters: readonly Parameter[], layout: Layout, { schema }: SourceContext): ParameterLayer {
  const { source, prefix, interpolate, optional } = layout
  // Under `/`, a parameter that has no levels comes with no slash.
  const pathOf = (name: string) => (name.startsWith(prefix) ? name.slice(prefix.length) : name).split('/')
  const names = new Map(parameters.map(({ name }) => [pathOf(name).join('/'), name]))
  const findParameter = (path: readonly Segment[]) =>
    path.map((_key, depth) => names.get(path.slice(0, depth + 1).join('/'))).find(Boolean)
  const locate = (path: readonly Segment[]): Origin => ({ source, key: findParameter(path) ?? prefix + path.join('/') })

  const [values, secure]: [Tree, Tree] = [{}, {}]
  for (const { name, text, type } of parameters) {
    const path = pathOf(name)
    if (findParameter(path.slice(0, -1))) throw clash(name, locate(path))
    const isList = type === 'StringList' && ['list', 'any'].includes(fieldAt(schema, path)?.kind ?? 'any')
    place(type === 'SecureString' ? secure : values, path, isList ? text.split(',').map((item) => item.trim()) : text)
  }
  return {
    values,
    ...(Object.keys(secure).length > 0 && { secure }),
    ...(parameters.length === 0 && !optional && { warnings: [emptiness(layout)] }),
    isFixed: true,
    text: true,
    interpolate,
    locate,
  }
}

function place(root: Tree, path: readonly string[], value: unknown): void {
  let parent = root
  for (const key of path.slice(0, -1)) {
    if (!own(parent, key)) put<unknown>(parent, key, {})
    parent = parent[key] as Tree
  }
  put(parent, path.at(-1) as string, value)
}

function clash(name: string, origin: Origin): Error {
  const message = `the parameter has a value, and ${name} lies below it`
  return failure({ code: 'ambiguous', message, origin, hint: 'delete or rename one of the two' })
}

function emptiness({ source, path }: Layout): Issue {
  const hint = "check the path, and the client's region and account; `optional: true` allows this"
  return { code: 'source', path: '', message: `there are no parameters below ${path}`, origin: { source }, hint }
}
