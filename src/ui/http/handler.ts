import type { Config } from '../../internal.js'
import { builtin } from '../../platform/builtin.js'
import { messageOf } from '../../report/error.js'
import { Actions } from '../actions.js'
import { Model } from '../model/model.js'
import { checkOptions, type HandlerOptions, misuse } from '../options.js'
import type { State } from '../protocol.js'
import { Saver } from '../save/saver.js'
import { readJson, refuseCrossOrigin } from './guards.js'
import { incomingOf } from './node.js'
import { HttpError, json, page, refusal } from './respond.js'

// Less than the idle time after which proxies commonly give up.
const LONGEST_WAIT = 25_000
const GLANCE = 150

/** The settings page and its routes, for the application's own server. `toNodeHandler` fits it to Express. */
export function settingsHandler<Values>(
  config: Config<Values>,
  options: HandlerOptions,
): (request: Request) => Promise<Response> {
  if (typeof options?.authorize !== 'function')
    throw misuse('settingsHandler needs the option authorize', "give a function that answers 'write', 'read' or false")
  checkOptions(options, 'authorize', 'basePath')
  const model = new Model(config as Config, options)
  const saver = new Saver(model)
  const actions = new Actions(model)

  async function answer(request: Request): Promise<Response> {
    const access = await options.authorize(request, incomingOf(request))
    if (access === (true as unknown)) throw new Error("authorize must answer 'write', 'read' or false, not true")
    if (access !== 'write' && access !== 'read') throw new HttpError(403, 'you have no access to these settings')
    const url = new URL(request.url)
    const route = routeOf(url, options.basePath ?? incomingOf(request)?.baseUrl ?? '')
    const state = (): State => ({ ...model.state(), access })

    if (route === '' || route === '/api/layout' || route === '/api/state') {
      allowOnly(request, 'GET', 'HEAD')
      if (route === '') return page()
      if (route === '/api/layout') return json(model.layout(request.headers.get('accept-language') ?? ''))
      await untilChanged(model, url.searchParams.get('after'), request.signal)
      return json(state())
    }
    const action = route?.match(/^\/api\/actions\/([^/]+)$/)?.[1]
    if (route !== '/api/save' && action === undefined) throw new HttpError(404, 'there is no such page')
    allowOnly(request, 'POST')
    if (access !== 'write') throw new HttpError(403, 'you may view these settings, but not change them')
    refuseCrossOrigin(request)
    const body = await readJson(request)
    if (action !== undefined) return json(await actions.run(decode(action)))
    const issues = await saver.save(body)
    const status = issues.length === 0 ? 200 : issues.some(({ code }) => code === 'conflict') ? 409 : 422
    return json({ issues, state: state() }, status)
  }

  return (request) =>
    answer(request).catch((error) => {
      if (error instanceof HttpError) return refusal(error, request)
      if (!request.signal.aborted) model.warn(`the settings page failed: ${messageOf(error)}`)
      return refusal(new HttpError(500, "something went wrong; the application's log says what"), request)
    })
}

/** The path below the base, with no slash at its end. Nothing where it lies outside. */
function routeOf({ pathname }: URL, basePath: string): string | undefined {
  const base = `/${basePath}/`.replace(/\/+/g, '/')
  const path = pathname.endsWith('/') ? pathname : `${pathname}/`
  return path.startsWith(base) ? path.slice(base.length - 1, -1) : undefined
}

function allowOnly(request: Request, ...methods: string[]): void {
  if (!methods.includes(request.method)) throw new HttpError(405, `use ${methods[0]}`, { allow: methods.join(', ') })
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/**
 * Waits for a state other than the one that the browser has. It looks and does not listen: a seal has no event, and a
 * listener for `error` would take away the warning that the application gets of a failed reload.
 */
async function untilChanged(model: Model, revision: string | null, signal: AbortSignal): Promise<void> {
  const { setTimeout: sleep } = builtin('node:timers/promises')
  const end = performance.now() + LONGEST_WAIT
  while (model.state().revision === revision && !signal.aborted && performance.now() < end) {
    // Once it is closed nothing will change, and another configuration may be serving in its place.
    if (model.isClosed) return sleep(4 * GLANCE)
    await sleep(GLANCE)
  }
}
