// `varve check --no-convert`: another program reads these files, and will take `"8080"` for text.
import { at, convertLeniently, deferredIn, type Resolution, type Snapshot, showPath } from '../../internal.js'
import type { Issue } from '../../report/issue.js'
import type { FieldKind } from '../../schema/field.js'
import { canonicalPath } from '../../schema/spelling.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { forEachLeaf, isTree, valueAt } from '../../tree/tree.js'

// No format has a type for these, so text is how any program gets them.
const WRITTEN_AS_TEXT: readonly FieldKind[] = ['duration', 'bytes', 'date', 'regexp', 'bigint', 'custom']

const HINTS: Record<string, string> = {
  text: 'put it in quotes',
  'a number': 'write its digits, without quotes',
  'a boolean': 'write true or false, without quotes',
  'a list': 'write its items in brackets, as in [a, b]',
  'an object': 'write out its keys',
}

/** An issue for each value in use that a typed file holds as another type than its key has. */
export function findConversions(resolution: Resolution | Snapshot, reported: readonly Issue[]): Issue[] {
  const { schema } = resolution.setup
  const values = resolution.values && !schema?.transforms ? resolution.values : convertLeniently(resolution)
  const issues: Issue[] = []
  for (const layer of resolution.layers) {
    const { text, bind, at: mount = [], values: held } = layer.loaded.layer
    const compare = (given: unknown, own: Segment[]) => {
      const setting = at(resolution, canonicalPath(schema?.root, [...mount, ...own]))
      const { path, winner, field } = setting
      const [was, is] = [given, valueAt(values, path)].map(nameType)
      if (winner?.layer !== layer || deferredIn(winner) || setting.isDerived || was === is || !is || !was) return
      if ((field && WRITTEN_AS_TEXT.includes(field.kind)) || reported.some((issue) => issue.path === formatPath(path)))
        return
      issues.push({
        code: 'invalid',
        path: showPath(path),
        message: `is ${was}, where ${is} is expected`,
        origin: setting.origin,
        hint: HINTS[is],
      })
    }
    if (!text && !bind) forEachLeaf(held, compare)
  }
  return issues
}

function nameType(value: unknown): string | undefined {
  if (Array.isArray(value)) return 'a list'
  if (isTree(value)) return 'an object'
  const names: Record<string, string> = { string: 'text', number: 'a number', bigint: 'a number', boolean: 'a boolean' }
  return names[typeof value]
}
