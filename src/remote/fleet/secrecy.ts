import { parseJson } from '../../formats/index.js'
import { maskUrls } from '../../report/mask.js'
import { childField, type Field, fieldAt } from '../../schema/field.js'
import { canonicalPath, declaredNames, keyRenamedFrom } from '../../schema/spelling.js'
import { isEncrypted } from '../../secrets/envelope.js'
import type { Layer, SourceContext } from '../../sources/source.js'
import { type Segment, startsWith } from '../../tree/path.js'
import { entriesOf } from '../../tree/tree.js'

type Path = readonly Segment[]

export type SecretTest = (path: Path, value: unknown) => boolean

/** Tells whether a value as a layer holds it is a secret, or has one inside. A history outlives a mistake, so a guess counts. */
export function findSecrets(layer: Layer, context: SourceContext): SecretTest {
  const keysOf = keyFinder(layer, context.schema)
  const holdsSecret: SecretTest = (key, value) => {
    const children = entriesOf(typeof value === 'string' ? openJson(value) : value)
    if (children.some(([name, child]) => holdsSecret(toKey([...key, name], context.schema), child))) return true
    if (typeof value === 'string' && (isEncrypted(value) || maskUrls(value) !== value)) return true
    return context.isSecret(key, value) || (typeof value === 'string' && hasSecretField(fieldAt(context.schema, key)))
  }
  return (path, value) => layer.secret === true || keysOf(path).some((key) => holdsSecret(key, value))
}

/** The keys of the configuration that a path of a layer sets: several, for a variable that more than one claims. */
export function keyFinder(layer: Layer, schema: Field | undefined): (path: Path) => Path[] {
  const known = { schema, beneath: {}, allowsUnknown: true, hasVariable: () => false }
  const assignments = layer.bind?.(layer.values, known).assignments ?? []
  return (path) => {
    const keys = assignments.filter(({ name }) => name === path[0]).map((assignment) => assignment.path)
    return keys.length > 0 ? keys : [toKey(path, schema)]
  }
}

/** A path in the schema's present spelling, and without its markers. */
function toKey(path: Path, schema: Field | undefined): Path {
  const plain = path.filter((name) => name !== '$replace' && name !== '$append')
  const move = declaredNames(schema).moves.find(({ from }) => from.length > 1 && startsWith(plain, from))
  let field = schema
  return (move ? [...move.to, ...plain.slice(move.from.length)] : plain).map((name) => {
    const [spelt = name] = canonicalPath(field, [name])
    const isFormer = field?.fields && !Object.hasOwn(field.fields, spelt)
    const key = (isFormer && keyRenamedFrom(field?.fields ?? {}, String(name))) || spelt
    field = childField(field, key)
    return key
  })
}

/** One text may stand for a whole group or list, in a form that is read only later. */
function hasSecretField(field: Field | undefined, seen = new Set<Field>()): boolean {
  if (!field || seen.has(field)) return false
  seen.add(field)
  const inner = [...Object.values(field.fields ?? {}), field.item, ...(field.variants ?? [])]
  return inner.some((one) => one?.options.secret === true || hasSecretField(one, seen))
}

export function openJson(text: string): unknown {
  try {
    return /^\s*[[{]/.test(text) ? parseJson(text) : undefined
  } catch {
    return undefined
  }
}
