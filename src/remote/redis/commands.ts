import { StoreError } from '../errors.js'
import type { Call } from '../store.js'
import type { Connection, OwnConnection } from './connection.js'
import { explainError } from './replies.js'

interface Spare {
  connection: OwnConnection
  connected: Promise<unknown>
}

/**
 * Runs scripts through the user's client while that is connected and answers, and otherwise through a connection of
 * its own. A client that is down queues commands without end, and would send a write long after it was given up.
 */
export class Commands {
  private spare: Spare | undefined
  private isClientStuck = false
  /** A failover leaves connections open, to what is then a replica. Only a new one finds the primary behind the name. */
  private isClientOnReplica = false

  constructor(private readonly client: Connection) {}

  async run(script: string, keys: string[], args: (string | Buffer)[], { signal }: Call): Promise<unknown> {
    const isClientUsable = this.client.isReady() && !this.isClientStuck && !this.isClientOnReplica
    const spare = isClientUsable ? undefined : this.openSpare()
    const giveUp = () => {
      if (spare) spare.connection.close()
      else this.isClientStuck = true
    }
    signal.addEventListener('abort', giveUp)
    try {
      await spare?.connected
      const reply = (spare?.connection ?? this.client).run(script, keys, args)
      return await (spare ? reply : reply.finally(() => (this.isClientStuck = false)))
    } catch (thrown) {
      const error = explainError(thrown)
      // After these two the connection is of no more use. A server that is full says so, and then hangs up.
      if (/READONLY|max number of clients/.test(error.message)) spare?.connection.close()
      if (!spare && /READONLY/.test(error.message)) this.isClientOnReplica = true
      throw error
    } finally {
      signal.removeEventListener('abort', giveUp)
    }
  }

  close(): void {
    this.spare?.connection.close()
  }

  private openSpare(): Spare | undefined {
    if (this.spare?.connection.ended.aborted === false) return this.spare
    this.close()
    const connection = this.client.fork?.()
    if (!connection) return void this.client.requireOpen?.()
    const connected = connection.connect().catch((thrown) => {
      connection.close()
      const error = explainError(thrown)
      throw new StoreError(error.message, { ...error, refused: true })
    })
    this.spare = { connection, connected }
    return this.spare
  }
}
