import { formatPath, type Segment, toSegments } from '../../tree/path.js'
import type { ActionButton, Condition, Control, Section } from '../protocol.js'

/** Where a control or an action stands. */
interface Position {
  /** Its page, then the sections around it. */
  trail: readonly Section[]
  /** Its own conditions, and theirs. */
  conditions: readonly Condition[]
  /** What a search looks through, besides the value. */
  text: string
}

export type Place = Position & { control: Control }
export type ActionPlace = Position & { action: ActionButton }

/** Every control and action, in the order in which they are shown. */
export function locateAll(pages: readonly Section[]): (Place | ActionPlace)[] {
  const visit = (trail: readonly Section[], outer: readonly Condition[]): (Place | ActionPlace)[] => {
    const { items, actions, visibleIf = [], switch: toggle } = trail.at(-1) as Section
    const around = [...outer, ...visibleIf]
    const inside = toggle ? [...around, { path: toggle.path, at: [], oneOf: [true] }] : around
    const position = (item: Partial<Control & ActionButton>, conditions: readonly Condition[]): Position => {
      const labels = [...trail, item, ...(item.choices ?? [])].map(({ label }) => label)
      const text = fold([item.path, item.doc, ...labels].join(' '))
      return { trail, conditions: [...conditions, ...(item.visibleIf ?? [])], text }
    }
    const actionsAfter = (path?: string) =>
      actions.flatMap((action) => (action.after === path ? { action, ...position(action, inside) } : []))
    const place = (control: Control, conditions = inside) => [
      { control, ...position(control, conditions) },
      ...actionsAfter(control.path),
    ]
    return [
      ...(toggle ? place(toggle, around) : []),
      ...items.flatMap((item) => (item.type === 'control' ? place(item) : [])),
      ...actionsAfter(),
      ...items.flatMap((item) => (item.type === 'section' ? visit([...trail, item], inside) : [])),
    ]
  }
  return pages.flatMap((page) => visit([page], []))
}

/** The control that a key lies in, and the keys from there. */
export function findPlace(places: ReadonlyMap<string, Place>, path: string): [Place | undefined, Segment[]] {
  const segments = toSegments(path)
  const placeAt = (depth: number) => places.get(formatPath(segments.slice(0, depth + 1)))
  const depth = segments.findLastIndex((_key, at) => placeAt(at))
  const place = placeAt(depth)
  const rest = segments.slice(depth + 1)
  // The switch of a group is not the control of a key inside it.
  return place?.control.widget === 'switch' && rest.length > 0 ? [undefined, []] : [place, rest]
}

/** A setting's name where its page is not in view. */
export function fullLabel({ trail, control }: Place): string {
  return `${trail.at(-1)?.label} › ${control.label}`
}

/** The id of a control's input. */
export function idOf(path: string): string {
  return `setting-${encodeURIComponent(path)}`
}

export function sectionId({ path }: Section): string {
  return `section-${encodeURIComponent(path)}`
}

/** Text as a search compares it, whatever its case and accents. */
export function fold(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase()
}
