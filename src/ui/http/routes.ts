import { builtin } from '../../platform/builtin.js'
import { Actions } from '../actions/run.js'
import { goBack, listHistory, listInstances } from '../fleet.js'
import type { Model } from '../model/model.js'
import { toRefusal } from '../model/refusals.js'
import type { Visitor } from '../model/visitor.js'
import type { Refusal, State } from '../protocol.js'
import { readChanges } from '../save/changes.js'
import { checkChanges, saveChanges } from '../save/saver.js'
import { readJson, refuseCrossOrigin } from './guards.js'
import { HttpError, json, page } from './respond.js'

// Less than the idle time after which proxies commonly give up.
const LONGEST_WAIT = 25_000
const GLANCE = 150

/** What each address answers to someone who has been let in. */
export class Routes {
  private readonly actions: Actions

  constructor(private readonly model: Model) {
    this.actions = new Actions(model)
  }

  async answer(route: string | undefined, request: Request, visitor: Visitor): Promise<Response> {
    const read = this.findReader(route, request, visitor)
    if (read) {
      allowOnly(request, 'GET', 'HEAD')
      return read()
    }
    const write = this.findWriter(route, visitor)
    if (!write) throw new HttpError(404, 'there is no such page')
    allowOnly(request, 'POST')
    if (visitor.access !== 'write') throw new HttpError(403, 'you may view these settings, but not change them')
    refuseCrossOrigin(request)
    return write(await readJson(request))
  }

  private findReader(route: string | undefined, request: Request, visitor: Visitor) {
    const { model } = this
    switch (route) {
      case '':
        return page
      case '/api/layout':
        return () => json(model.layout(visitor.language))
      case '/api/state':
        return async () => json(await this.waitForState(request, visitor))
      case '/api/history':
        return async () => json({ sources: await listHistory(model) })
      case '/api/instances':
        return async () => json({ sources: await listInstances(model) })
      default:
        return undefined
    }
  }

  private findWriter(route: string | undefined, visitor: Visitor) {
    const { model } = this
    const action = route?.match(/^\/api\/actions\/([^/]+)$/)?.[1]
    if (action !== undefined)
      return async (body: unknown) => {
        const result = await this.actions.run(decode(action), body, visitor)
        return json(result, result.issues ? 422 : 200)
      }
    switch (route) {
      case '/api/save':
        return async (body: unknown) => {
          const issues = await saveChanges(model, body, visitor)
          return json({ issues, state: this.readState(visitor) }, chooseStatus(issues))
        }
      case '/api/check':
        return (body: unknown) => {
          const issues = checkChanges(model, readChanges(body)).map((it) =>
            toRefusal(it, model.picture(), visitor.language),
          )
          return json({ issues }, chooseStatus(issues))
        }
      case '/api/rollback':
        return async (body: unknown) => json(await model.subject.change(() => goBack(model, body, visitor)))
      default:
        return undefined
    }
  }

  private readState({ language, access }: Visitor): State {
    return { ...this.model.state(language), access }
  }

  /**
   * Waits for a state other than the one that the browser has. It looks and does not listen: a seal has no event, and a
   * listener for `error` would take away the warning that the application gets of a failed reload.
   */
  private async waitForState({ url, signal }: Request, visitor: Visitor): Promise<State> {
    const { setTimeout: sleep } = builtin('node:timers/promises')
    const known = new URL(url).searchParams.get('after')
    const end = performance.now() + LONGEST_WAIT
    for (;;) {
      const state = this.readState(visitor)
      if (state.revision !== known || signal.aborted || performance.now() >= end) return state
      // Once it is closed nothing will change, and another configuration may be serving in its place.
      if (this.model.runtime.listeners.isClosed) return sleep(4 * GLANCE, state)
      await sleep(GLANCE)
    }
  }
}

function chooseStatus(issues: readonly Refusal[]): number {
  return issues.length === 0 ? 200 : issues.some(({ code }) => code === 'conflict') ? 409 : 422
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
