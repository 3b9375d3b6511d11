import { failure } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { formatPath, type Path, type Segment, startsWith, toSegments } from '../../tree/path.js'
import { isTree, type Tree, valueAt, withValue } from '../../tree/tree.js'
import { after, type Soon } from '../list.js'
import type { Layer, Source, SourceContext } from '../source.js'
import { foldersUpFrom, resolvePath } from './paths.js'

interface PickOptions {
  name?: string
  pick?: Path
  optional?: boolean
  search?: boolean
  create?: boolean | object
}

/** A source for one key of a file. A file that lacks the key counts as missing, so a search goes on past it. */
export function pickSource<Options extends PickOptions>(
  path: string,
  options: Options,
  fileSource: (path: string, options: Options) => Source,
): Source {
  const key = toSegments(options.pick as Path)
  const create = options.create && (withValue({}, key, isTree(options.create) ? options.create : {}) as Tree)
  const nearest = fileSource(path, { ...options, create })
  const find = (context: SourceContext, folders: readonly string[]): Soon<Found | undefined> => {
    const [folder, ...above] = folders
    if (folder === undefined) return undefined
    const source = fileSource(resolvePath(folder, path), { ...options, search: false, create: false, optional: true })
    return after(source.load(context) as Soon<Layer | undefined>, (layer) =>
      layer && valueAt(layer.values, key) !== undefined ? { source, layer } : find(context, above),
    )
  }
  const search = (context: SourceContext) => find(context, options.search ? foldersUpFrom(context.cwd) : [context.cwd])
  return {
    name: nearest.name,
    load: (context) =>
      after(search(context), (found) => {
        if (found) return narrow(found.layer, key)
        if (!create && (options.optional || context.optional)) return undefined
        // This makes the file, or says that it is missing.
        return after(nearest.load(context) as Soon<Layer>, (layer) => {
          if (create) return narrow(layer, key)
          const message = `${layer.locate?.([])?.file ?? path} has no key ${formatPath(key)}`
          throw failure({ code: 'source', message, hint: 'add it, or make the source optional' })
        })
      }),
    ...(nearest.write && {
      blank: (context) => narrow(nearest.blank?.(context) as Layer, key),
      async write(edits, context) {
        const { source = nearest } = (await search(context)) ?? {}
        const verify = (current: Tree) => context.verify((valueAt(current, key) ?? {}) as Tree)
        const inside = edits.map((edit) => ({ ...edit, path: [...key, ...edit.path] }))
        await source.write?.(inside, Object.create(context, { verify: { value: verify } }))
      },
    }),
  }
}

interface Found {
  source: Source
  layer: Layer
}

/** The layer as it would be if the file held only what is under the key. */
function narrow(layer: Layer, key: readonly Segment[]): Layer {
  const { locate, written, doubt, audit, afterEdits, warnings } = layer
  const values = valueAt(layer.values, key) ?? {}
  if (!isTree(values) || layer.bind) {
    const message = layer.bind
      ? 'a file of variables has no groups to pick'
      : `${formatPath(key)} holds no keys, so it cannot be picked`
    const hint = layer.bind ? 'use fromDotenv with a prefix' : 'pick a key that holds a group of settings'
    throw failure({ code: 'source', message, origin: locate?.(key), hint })
  }
  const keepOwn = (issues: readonly Issue[]) =>
    issues.flatMap((issue) => {
      const path = toSegments(issue.path)
      return startsWith(path, key) ? { ...issue, path: formatPath(path.slice(key.length)) } : []
    })
  return {
    ...layer,
    values,
    warnings: warnings && keepOwn(warnings),
    audit: audit && (() => keepOwn(audit())),
    locate: locate && ((path, part) => locate([...key, ...path], part)),
    written: written && ((path) => written([...key, ...path])),
    doubt: doubt && ((path, field) => doubt([...key, ...path], field)),
    afterEdits:
      afterEdits &&
      ((edits) =>
        (valueAt(afterEdits(edits.map((edit) => ({ ...edit, path: [...key, ...edit.path] }))), key) ?? {}) as Tree),
  }
}
