import { Component } from 'preact'
import { valueAt } from '../../tree/tree.js'
import { holdsHidden, type Input, isHidden, type Refusal } from '../protocol.js'
import { fill } from '../words/fill.js'
import { listDifferences } from './differences.js'
import { Editor } from './editor.js'
import { Facts } from './facts.js'
import { focusSoon } from './focus.js'
import { Icon } from './icon.js'
import { idOf } from './places.js'
import { partId, type RowProps } from './props.js'
import { describe, hasParts, isSame, words } from './text.js'

/** One setting. It is drawn again only when it changes, so that typing costs little on a page of thousands. */
export class Row extends Component<RowProps> {
  /** The ids of the inputs that have been left. */
  private readonly visited = new Set<string>()

  private readonly leave = ({ target }: FocusEvent) => {
    const { session, control } = this.props
    this.visited.add((target as HTMLElement).id)
    // A new item is not scolded for the empty inputs that are still ahead.
    const isDue = ({ at }: Refusal) =>
      at.length === 0 ||
      Boolean(valueAt(session.value(control.path), at)) ||
      this.visited.has(at.reduce<string>(partId, idOf(control.path)))
    session.check(control.path, isDue)
  }

  override shouldComponentUpdate(next: RowProps): boolean {
    return differs(this.props, next)
  }

  render({ session, control, entry, draft, refusals, isEditable }: RowProps) {
    const { path, label, doc, widget } = control
    const id = idOf(path)
    const isConflict = draft !== undefined && draft.stamp !== entry.stamp
    return (
      <div class={`row is-${widget}${draft ? ' changed' : entry.isSaved ? ' saved' : ''}`} data-path={path}>
        <div class="about">
          <label for={id}>{label}</label>
          {entry.running ? (
            <span class="badge waiting">
              <Icon name="restart" />
              {words.pending}
            </span>
          ) : (
            control.restart && !session.state?.setup && <span class="badge">{words.restart}</span>
          )}
          {doc && (
            <p class="help" id={`${id}:help`}>
              {doc}
            </p>
          )}
        </div>
        <div class="control" onFocusOut={this.leave}>
          <Editor
            {...{ id, session }}
            input={control}
            name={label}
            value={draft ? draft.value : entry.value}
            saved={entry.value}
            disabled={!isEditable}
            refusals={isConflict ? refusals.filter(({ code }) => code !== 'conflict') : refusals}
            describedBy={doc && `${id}:help`}
            onChange={(value) => session.edit(control, value)}
          />
        </div>
        <Facts {...this.props} />
        {isConflict && <Conflict {...this.props} />}
      </div>
    )
  }
}

export function differs(one: RowProps, other: RowProps): boolean {
  return KEYS.some((key) => one[key] !== other[key]) || looksOutside(one.control)
}

const KEYS = ['control', 'entry', 'draft', 'refusals', 'isEditable'] as const

/** Whether a part of it shows or hides by another setting. */
function looksOutside({ item, members }: Input): boolean {
  return (
    (item ? [item] : members)?.some((part) => part.visibleIf?.some(({ path }) => path) || looksOutside(part)) ?? false
  )
}

function Conflict({ session, control, entry, draft }: RowProps) {
  const { path } = control
  const mine = draft?.value ?? null
  // The secrets in a list are known by their places, which the other change may have moved.
  const mayKeep = (isHidden(mine) || !holdsHidden(mine)) && !isSame(mine, entry.value)
  return (
    <div class="conflict" role="alert">
      <p>
        {fill(words.conflict, describe(entry.value, control))}
        {hasParts(mine) && `\n${words.keepMine}: ${listDifferences(entry.value, mine, control).join('; ')}`}
      </p>
      {mayKeep && (
        <button type="button" id={`${idOf(path)}:keep`} onClick={() => [session.keepMine(path), focusSoon(idOf(path))]}>
          {words.keepMine}
        </button>
      )}
      <button type="button" onClick={() => [session.undo(path), focusSoon(idOf(path))]}>
        {words.takeTheirs}
      </button>
    </div>
  )
}
