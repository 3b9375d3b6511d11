import type { Config, Definition, WithDerived } from '../../index.js'
import type { AnyDefinition } from '../../internal.js'
import { messageOf } from '../../report/error.js'
import type { SchemaSpec, ValuesOf } from '../../schema/compile.js'
import { Model } from '../model/model.js'
import { Subject } from '../model/subject.js'
import { checkOptions, type HandlerOptions, misuse } from '../options.js'
import { incomingOf } from './node.js'
import { HttpError, refusal } from './respond.js'
import { Routes } from './routes.js'

export interface SettingsHandler<Values> {
  (request: Request): Promise<Response>
  /** The configuration, once it is valid. */
  ready: Promise<Config<Values>>
}

/** The settings page and its routes, for the application's own server. `toNodeHandler` fits it to Express. */
export function settingsHandler<Values>(config: Config<Values>, options: HandlerOptions): SettingsHandler<Values>
/** Given a definition, the page loads it. Until that works, it asks for what is missing or wrong. */
export function settingsHandler<Spec extends SchemaSpec | undefined = undefined, Derived extends object = object>(
  definition: Definition<Spec, Derived>,
  options: HandlerOptions,
): SettingsHandler<WithDerived<ValuesOf<Spec>, Derived>>
export function settingsHandler(given: object, options: HandlerOptions): object {
  return createHandler(given as Config | AnyDefinition, options).handler
}

/**
 * `started` rejects for a mistake in the options that shows only once a definition's sources have been read.
 * @internal
 */
export function createHandler(given: Config | AnyDefinition, options: HandlerOptions) {
  if (typeof options?.authorize !== 'function')
    throw misuse('settingsHandler needs the option authorize', "give a function that answers 'write', 'read' or false")
  checkOptions(options, 'authorize', 'basePath')
  const subject = new Subject(given)
  const model = new Model(subject, options)
  const routes = new Routes(model)
  if (subject.config) model.checkOptions()
  const started = subject.config ? subject.opened : subject.opened.then(() => model.checkOptions())
  const ready = started.then(() => subject.ready)
  started.catch(() => subject.abandon())
  // Nobody has to wait for it.
  ready.catch(() => {})

  async function answer(request: Request): Promise<Response> {
    const verdict = await options.authorize(request, incomingOf(request))
    const { access, user } = typeof verdict === 'object' && verdict ? verdict : { access: verdict, user: undefined }
    if (access === (true as unknown)) throw new Error("authorize must answer 'write', 'read' or false, not true")
    if (access !== 'write' && access !== 'read') throw new HttpError(403, 'you have no access to these settings')
    if (user !== undefined && typeof user !== 'string') throw new Error('the user that authorize names must be text')
    await started
    const route = findRoute(new URL(request.url), options.basePath ?? incomingOf(request)?.baseUrl ?? '')
    const language = model.chooseLanguage(request.headers.get('accept-language'))
    return routes.answer(route, request, { access, user, language })
  }

  const handler = (request: Request) =>
    answer(request).catch((error) => {
      if (error instanceof HttpError) return refusal(error, request)
      if (!request.signal.aborted) model.warn(`the settings page failed: ${messageOf(error)}`)
      return refusal(new HttpError(500, "something went wrong; the application's log says what"), request)
    })
  return { handler: Object.assign(handler, { ready }), subject, started }
}

/** The path below the base, with no slash at its end. Nothing where it lies outside. */
function findRoute({ pathname }: URL, basePath: string): string | undefined {
  const base = `/${basePath}/`.replace(/\/+/g, '/')
  const path = pathname.endsWith('/') ? pathname : `${pathname}/`
  return path.startsWith(base) ? path.slice(base.length - 1, -1) : undefined
}
