import { redact, secretsIn } from '../../internal.js'
import { messageOf } from '../../report/error.js'
import { isTree, own } from '../../tree/tree.js'
import { HttpError } from '../http/respond.js'
import { drawActionConditions, NEVER } from '../model/conditions.js'
import type { Model } from '../model/model.js'
import type { Visitor } from '../model/visitor.js'
import { isWebAddress } from '../options.js'
import type { ActionResult } from '../protocol.js'
import { readInputs } from './inputs.js'

// A shorter secret would be found in any address by chance.
const SHORTEST_SECRET = 4

/** Runs the buttons' actions, each at most once at a time. */
export class Actions {
  private readonly running = new Set<string>()

  constructor(private readonly model: Model) {}

  async run(id: string, body: unknown, { user, language }: Visitor): Promise<ActionResult> {
    const { model } = this
    const { subject } = model
    const action = own(model.options.actions ?? {}, id)
    if (!action?.run) throw new HttpError(404, 'there is no such action')
    const { issues, values = {}, resolution } = await readInputs(action, body, model, language)
    if (this.running.has(id)) throw new HttpError(409, 'this action is still running')
    if (drawActionConditions(action.visibleIf, model.startDrawing(language)).includes(NEVER))
      throw new HttpError(409, 'this action is not offered just now')
    if (issues.length > 0) return { ok: false, message: issues[0]?.text, issues }

    // The action may itself change a secret, and its message may then hold the old one or the new.
    const before = [subject.running, subject.wanted, ...(resolution ? [resolution] : [])]
    const known = () => [...before, subject.running, subject.wanted]
    const word = (text: string) => redact(language.translate(text) ?? text, ...known())
    this.running.add(id)
    try {
      const result = await action.run(values, { user })
      const { message, open } = isTree(result) ? result : { message: result, open: undefined }
      if (open !== undefined) checkAddress(open, known().flatMap(secretsIn))
      return { ok: true, message: typeof message === 'string' ? word(message) : undefined, open }
    } catch (error) {
      return { ok: false, message: word(messageOf(error)) }
    } finally {
      this.running.delete(id)
    }
  }
}

/** An address cannot be masked and still lead anywhere, so one that holds a secret is not sent at all. */
function checkAddress(address: unknown, secrets: readonly string[]): asserts address is string {
  if (!isWebAddress(address)) throw new Error('What the action gave to open is no web address.')
  const spellings = (secret: string) => [
    secret,
    encodeURIComponent(secret),
    String(new URLSearchParams({ '': secret })).slice(1),
  ]
  if (
    secrets.some(
      (secret) => secret.length >= SHORTEST_SECRET && spellings(secret).some((text) => address.includes(text)),
    )
  )
    throw new Error('The address to open holds a secret. If that key may be seen, declare it with secret: false.')
}
