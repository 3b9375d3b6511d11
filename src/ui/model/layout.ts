import { formatPath } from '../../tree/path.js'
import { drawAction } from '../actions/buttons.js'
import type { PageOptions } from '../options.js'
import type { Condition, Control, Layout, Section } from '../protocol.js'
import { fill } from '../words/fill.js'
import { type Drawing, drawConditions, toCondition } from './conditions.js'
import { drawInput, drawNames } from './inputs.js'
import { humanize } from './language.js'
import type { Node } from './outline.js'

/** The pages, sections and controls. It is made of fields and texts, and holds no value but defaults. */
export function drawLayout(drawing: Drawing, options: PageOptions): Omit<Layout, 'id'> {
  const { snapshot, language } = drawing
  const { words } = language
  const { general, pages, sections, homes } = arrange(drawing)
  for (const [id, action] of Object.entries(options.actions ?? {})) {
    const { after = '', section = '' } = action
    const headed = [...sections.values()].find(({ path }) => path.endsWith(`#${section}`))
    const home = homes.get(after) ?? sections.get(section) ?? headed ?? general
    home.actions.push({ ...drawAction(id, action, drawing), after: homes.has(after) ? after : undefined })
  }
  const { name } = snapshot.setup
  return {
    version: 1,
    title: language.title ?? options.title ?? (name ? humanize(name) : words.title),
    locale: language.locale,
    words,
    pages: dropEmpty([general, ...pages]),
  }
}

/** Puts each setting and group into its section. `homes` gives that section by the setting's path. */
export function arrange(drawing: Drawing) {
  const { outline, language } = drawing
  const general = createSection('', { label: language.words.general })
  const pages: Section[] = []
  const sections = new Map([['', general]])
  const homes = new Map<string, Section>()
  const moved = new Map<Node, Node>()
  for (const [id, group] of outline.groups) sections.set(id, drawSection(group, drawing))

  function place(node: Node, parent: Node): void {
    const item = node.members ? sections.get(node.id) : drawControl(node, drawing)
    const named = node.field.options.section
    const host = findHost(node, parent)
    if (!item) return
    const home = host
      ? (sections.get(host.id) as Section)
      : named
        ? findHeading(parent, named)
        : sections.get(parent.id)
    const conditions = [...(item.visibleIf ?? []), ...listBranchConditions(node, drawing)]
    // Away from its group, it still depends on all that its group depends on.
    if (host) conditions.push(...listOuterConditions(parent, drawing))
    item.visibleIf = conditions.length > 0 ? conditions : undefined
    if (item.type === 'section' && home === general) pages.push(item)
    else home?.items.push(item)
    if (item.type === 'control' && home) homes.set(node.id, home)
    for (const member of node.members ?? []) place(member, node)
  }

  /** The group that the option `section` names, by its full path or as a sibling. None can stand inside itself. */
  function findHost(node: Node, parent: Node): Node | undefined {
    const named = node.field.options.section
    const host = named
      ? (outline.groups.get(named) ?? outline.groups.get(formatPath([...parent.path, named])))
      : undefined
    for (let outer = host; outer; outer = moved.get(outer) ?? outer.parent) if (outer === node) return undefined
    if (host) moved.set(node, host)
    return host
  }

  function findHeading(group: Node, heading: string): Section {
    const path = `${group.id}#${heading}`
    const known = sections.get(path)
    if (known) return known
    const section = createSection(path, { label: heading, ...language.textsOfSection(heading) })
    sections.set(path, section).get(group.id)?.items.push(section)
    return section
  }

  for (const member of outline.root.members ?? []) place(member, outline.root)
  return { general, pages, sections, homes }
}

function drawControl({ id, path, field, restart, isReadOnly }: Node, drawing: Drawing): Control {
  return {
    type: 'control',
    path: id,
    restart: restart || undefined,
    ...drawInput(field, path, drawing),
    readOnly: isReadOnly || undefined,
  }
}

function drawSection({ id, path, field, restart, isReadOnly }: Node, drawing: Drawing): Section {
  const section = createSection(id, drawNames(field, path, drawing))
  if (!drawing.outline.switches.has(id)) return section
  const label = fill(drawing.language.words.use, section.label)
  const options = { restart: restart || undefined, readOnly: isReadOnly || undefined }
  return { ...section, switch: { type: 'control', path: id, widget: 'switch', kind: 'group', label, ...options } }
}

function createSection(path: string, names: Pick<Section, 'label' | 'doc' | 'visibleIf'>): Section {
  return { type: 'section', path, ...names, items: [], actions: [] }
}

function listBranchConditions({ path, when }: Node, drawing: Drawing): Condition[] {
  return when.flatMap(([tag, values]) => toCondition([...path.slice(0, -1), tag], values, drawing) ?? [])
}

function listOuterConditions(group: Node | undefined, drawing: Drawing): Condition[] {
  if (!group) return []
  return [
    ...drawConditions(group.field.options.visibleIf, group.path, drawing),
    ...listBranchConditions(group, drawing),
    ...(drawing.outline.switches.has(group.id) ? [{ path: group.id, at: [], oneOf: [true] }] : []),
    ...listOuterConditions(group.parent, drawing),
  ]
}

function dropEmpty<Item extends Section | Control>(items: Item[]): Item[] {
  return items.filter((item) => {
    if (item.type === 'control') return true
    item.items = dropEmpty(item.items)
    return item.items.length + item.actions.length > 0 || item.switch
  })
}
