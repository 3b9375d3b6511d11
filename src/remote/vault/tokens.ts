import { messageOf } from '../../report/error.js'
import { StoreError } from '../errors.js'
import type { VaultOptions } from './index.js'

/** The token for requests that are under way together. A function may log in, so they share one call of it. */
export class Tokens {
  private token: Promise<string | undefined> | undefined
  private users = 0

  constructor(private readonly given: VaultOptions['token']) {}

  async share<Result>(action: () => Promise<Result>): Promise<Result> {
    this.users++
    try {
      return await action()
    } finally {
      if (--this.users === 0) this.token = undefined
    }
  }

  current(): Promise<string | undefined> {
    this.token ??= this.ask()
    return this.token
  }

  /** Asks again, unless another request has done so since this token was refused. */
  async renew(refused: string | undefined): Promise<string | undefined> {
    const held = this.current()
    if ((await held) === refused && this.token === held) this.token = undefined
    return this.current()
  }

  private async ask(): Promise<string | undefined> {
    if (this.given === undefined || this.given === '') return undefined
    let token: unknown
    try {
      token = typeof this.given === 'function' ? await this.given() : this.given
    } catch (error) {
      // A parser quotes its input, which here is the answer to a login.
      const reason = (error as Error)?.name === 'SyntaxError' ? 'it could not parse what it got' : messageOf(error)
      throw new StoreError(`the token function failed: ${reason}`, { hint: 'check how it logs in or reads the token' })
    }
    // A token that was read from a file ends with a line break.
    if (typeof token === 'string' && /^[!-~]+$/.test(token.trim())) return token.trim()
    throw new StoreError('the token is empty, or is not one word of text', {
      hint: 'give the token alone, as a string',
    })
  }
}
