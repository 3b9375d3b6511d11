import { secretsIn } from '../internal.js'
import { messageOf } from '../report/error.js'
import { scrubber } from '../report/mask.js'
import { own } from '../tree/tree.js'
import { HttpError } from './http/respond.js'
import type { Model } from './model/model.js'

/** Runs the buttons' actions, each at most once at a time. */
export class Actions {
  private readonly running = new Set<string>()

  constructor(private readonly model: Model) {}

  async run(id: string): Promise<{ ok: boolean; message?: string }> {
    const action = own(this.model.options.actions ?? {}, id)
    if (!action) throw new HttpError(404, 'there is no such action')
    if (this.running.has(id)) throw new HttpError(409, 'this action is still running')
    // The action may itself change a secret, and its message may then hold the old one or the new.
    const secrets = () => [this.model.running, this.model.wanted].flatMap(secretsIn)
    const before = secrets()
    const scrub = (text: string) => scrubber([...before, ...secrets()])(text)
    this.running.add(id)
    try {
      const result = await action.run()
      return { ok: true, message: typeof result === 'string' ? scrub(result) : undefined }
    } catch (error) {
      return { ok: false, message: scrub(messageOf(error)) }
    } finally {
      this.running.delete(id)
    }
  }
}
