import type { Snapshot } from '../../internal.js'
import { at } from '../../internal.js'
import { createField, type Field } from '../../schema/field.js'
import { formatPath, type Segment, startsWith } from '../../tree/path.js'
import { childOf, isTree, own } from '../../tree/tree.js'
import { infer } from './infer.js'
import { isMixed, listMembers, type Member } from './members.js'
import { isSecretAsKey } from './shown.js'

/** A setting, or with `members` a group of them. */
export interface Node {
  path: readonly string[]
  /** The path as text. */
  id: string
  field: Field
  parent: Node | undefined
  members?: Node[]
  /** The branch of its parent that it belongs to. */
  when: Member['when']
  /** It, or a group around it, waits for a restart when it changes. */
  restart: boolean
  /** It, or a group around it, has the option `readOnly`. */
  isReadOnly: boolean
  /** No schema knows it, so its field is made from its value. */
  isInferred: boolean
  /** The schema refuses the key, so it is shown only to be removed. */
  isStray: boolean
}

export interface Outline {
  root: Node
  /** All that are no groups, by `id`. */
  settings: Map<string, Node>
  groups: Map<string, Node>
  /** The groups that can be switched on and off. */
  switches: Map<string, Node>
}

type Paths = readonly (readonly Segment[])[]
type Declared = Omit<Member, 'field'> & { field?: Field }

/**
 * The settings that the page shows: those of the schema, then those that only the values have. `mounts` are the keys
 * that have a source of their own, and `strays` the unknown keys that keep the configuration from loading.
 */
export function createOutline(snapshot: Snapshot, mounts: Paths, strays: Paths): Outline {
  const [settings, groups, switches] = [new Map<string, Node>(), new Map<string, Node>(), new Map<string, Node>()]
  const entered = new Set<Field['fields']>()

  function visit(parent: Node | undefined, { key, field: declared, when }: Declared, value: unknown): Node {
    const path = parent ? [...parent.path, key] : []
    // A path must not spell a password, so a group with such a key is shown as one value.
    const isOpaque = !declared && isTree(value) && Object.keys(value).some(isSecretAsKey)
    const field = declared ?? (isOpaque ? createField('any') : infer([value]))
    const restart = Boolean(parent?.restart || field.options.restart)
    const isReadOnly = Boolean(parent?.isReadOnly || field.options.readOnly)
    const isStray = strays.some((stray) => formatPath(stray) === formatPath(path))
    const node: Node = {
      path,
      id: formatPath(path),
      field,
      parent,
      when,
      restart,
      isReadOnly,
      isInferred: !declared,
      isStray,
    }
    if ((field.kind !== 'group' || isMixed(field)) && parent) {
      settings.set(node.id, node)
      return node
    }
    const fields = declared?.fields ?? {}
    // A schema that refers to itself goes only as deep as the values.
    const isRepeat = entered.has(fields)
    if (isRepeat && value === undefined) return { ...node, members: [] }
    const item = declared?.item?.kind === 'any' ? undefined : declared?.item
    const refused = strays.flatMap((stray) => (formatPath(stray.slice(0, -1)) === node.id ? String(stray.at(-1)) : []))
    const others = [...new Set([...Object.keys(isTree(value) ? value : {}), ...refused])]
      .filter(
        (other) =>
          !own(fields, other) && !isSecretAsKey(other) && (refused.includes(other) || isSetting([...path, other])),
      )
      .map((other) => ({ key: other, field: item, when: [] }))
    entered.add(fields)
    node.members = [...(declared ? listMembers(declared) : []), ...others]
      .filter((member) => !member.field?.options.hidden)
      .map((member) => visit(node, member, childOf(value, member.key)))
    if (!isRepeat) entered.delete(fields)
    if (parent) groups.set(node.id, node)
    // No one write could take away a group that has a file of its own.
    if (parent && declared && canBeOff(node) && !mounts.some((mount) => startsWith(mount, path)))
      switches.set(node.id, node)
    return node
  }

  // What another library's transform added is no key that a source could set.
  const isSetting = (path: string[]) => at(snapshot, path).input !== undefined || at(snapshot, path).isDerived
  const root = visit(undefined, { key: '', field: snapshot.setup.schema?.root, when: [] }, snapshot.values)
  return { root, settings, groups, switches }
}

/** The setting that a key is, or lies in. */
export function findSetting({ settings }: Outline, path: readonly Segment[]): Node | undefined {
  return path.map((_key, depth) => settings.get(formatPath(path.slice(0, depth + 1)))).find(Boolean)
}

function canBeOff({ field, members = [] }: Node): boolean {
  if (members.length === 0 || !(field.options.optional || field.options.nullable)) return false
  // In JSON Schema all is optional unless it says otherwise, and an object with nothing required only sorts its keys.
  return !field.exact || members.some((member) => !member.field.options.optional)
}
