import type { IncomingMessage } from 'node:http'
import { failure } from '../report/error.js'
import { checkOptionNames } from '../report/options.js'
import type { FieldSpecs } from '../schema/t.js'
import type { Words } from './words/english.js'

export interface PageOptions {
  /** The page's heading. Default: the definition's `name`. */
  title?: string
  /** The sources that it may save to. Default: the one that `save` chooses, and each mounted one for its own keys. */
  to?: string | readonly string[]
  /** Buttons, by id. */
  actions?: Readonly<Record<string, Action>>
  /** Labels and help, by locale: `de`, `pt-BR`. */
  translations?: Readonly<Record<string, Translation>>
}

export interface HandlerOptions extends PageOptions {
  /**
   * Asked for every request. Behind `toNodeHandler` it also gets Node's own, with whatever middleware put on it.
   * Answer `{ access, user }` to name the user in the history and to actions.
   */
  authorize(request: Request, incoming?: IncomingMessage): Verdict | Promise<Verdict>
  /** The path that the page is served at. Default: where Express mounted it, else `/`. */
  basePath?: string
}

export interface ServeOptions extends PageOptions {
  /** Default: any free one. */
  port?: number
  /** Default: `127.0.0.1`. */
  host?: string
}

type Access = 'write' | 'read' | false
type Verdict = Access | { access: Access; user?: string }

export interface Action {
  label: string
  doc?: string
  /** The path of the group, or the heading of the section, that it ends. Default: the general page. */
  section?: string
  /** The path of the field that it follows, in place of `section`. */
  after?: string
  /** Shows it only while these keys, by their full paths, have these values. They may be hidden ones. */
  visibleIf?: Readonly<Record<string, unknown>>
  /** A question to ask first, or `true` for a plain one. */
  confirm?: string | boolean
  /** Fields to ask for first, or the paths of settings whose values it takes as they are typed, saved or not. */
  inputs?: FieldSpecs | readonly string[]
  /** Makes it a link, in place of `run`. */
  href?: string
  /** It may return text to show, or `{ message, open }` with an address to open. What it throws is shown too. */
  run?(inputs: Readonly<Record<string, unknown>>, context: { user: string | undefined }): unknown
}

/** A label, or the texts of one setting or group. `choices` has a label for each value. */
export type Texts =
  string | { label?: string; doc?: string; placeholder?: string; choices?: Readonly<Record<string, string>> }
type ActionTexts = Readonly<Record<string, string | { label?: string; doc?: string; confirm?: string }>>

/** One language's texts, by path. `*` stands for any item of a list or map. */
export interface Translation {
  readonly [path: string]: Texts | ActionTexts | Partial<Words> | undefined
  /** By the action's id. Its inputs are under paths such as `$actions.signIn.code`. */
  readonly $actions?: ActionTexts
  /** By the heading that the option `section` gives. */
  readonly $sections?: Readonly<Record<string, string | { label?: string; doc?: string }>>
  /** The application's own messages, from `message`, `check` and actions, each by its text. */
  readonly $messages?: Readonly<Record<string, string>>
  /** The page's own words, such as `title` and `save`. English and German are built in. */
  readonly $page?: Partial<Words>
}

/** Throws for options that would otherwise fail in silence, or only once someone clicks. */
export function checkOptions(options: PageOptions, ...more: string[]): void {
  checkOptionNames('the settings page', options, ['title', 'to', 'actions', 'translations', ...more])
  for (const [id, action] of Object.entries(options.actions ?? {})) checkAction(id, action)
  const locale = Object.keys(options.translations ?? {}).find((tag) => !/^[a-z]{2,3}(-[a-z\d]{2,8})*$/i.test(tag))
  if (locale !== undefined) throw misuse(`translations has ${locale}, which is no locale`, 'write it like de or pt-BR')
}

function checkAction(id: string, action: Action): void {
  const runs = typeof action?.run === 'function'
  if (typeof action?.label !== 'string' || (!runs && action.href === undefined))
    throw misuse(
      `the action ${id} needs a label and a run function`,
      "write { label: 'Restart', run() { ... } }, or give an href",
    )
  if (action.href === undefined) return
  if (runs || action.inputs || action.confirm)
    throw misuse(
      `the action ${id} is a link, which has no run, inputs or confirm`,
      'let run answer { open } in place of href',
    )
  if (!isWebAddress(action.href))
    throw misuse(`the href of the action ${id} is no web address`, 'start it with https://, http://, mailto: or /')
}

/** Whether a browser would go there, and not run it as it would `javascript:`. */
export function isWebAddress(address: unknown): address is string {
  const base = 'http://localhost'
  if (typeof address !== 'string' || address === '' || !URL.canParse(address, base)) return false
  return ['http:', 'https:', 'mailto:'].includes(new URL(address, base).protocol)
}

export function misuse(message: string, hint: string): Error {
  return failure({ code: 'schema', message, hint })
}
