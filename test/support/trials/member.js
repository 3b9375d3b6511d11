import { fork } from 'node:child_process'
import { once } from 'node:events'

/** One place in a trial's fleet, and the process that fills it. What that holds goes into `record`. */
export class Member {
  /** The values that it holds now. */
  values
  #child
  #calls = new Map()
  #lastCall = 0

  constructor(name, settings, record) {
    Object.assign(this, { name, settings, record })
  }

  /** Gives nothing once the process has loaded its configuration, or else what it printed as it ended. */
  start() {
    const options = { stdio: ['ignore', 'ignore', 'pipe', 'ipc'], env: { PATH: process.env.PATH }, execArgv: [] }
    const child = fork(new URL('worker.js', import.meta.url), [JSON.stringify(this.settings)], options)
    const states = []
    let stderr = ''
    this.#child = child
    this.record.lives.push({ name: this.name, states })
    child.stderr.on('data', (data) => (stderr += data))
    return new Promise((resolve) => {
      child.on('message', ({ values, ...answer }) => {
        if (!values) return this.#calls.get(answer.call)(answer)
        this.values = values
        states.push(this.record.intern(values))
        resolve()
      })
      child.on('close', () => {
        if (states.length > 0 && !child.killed) this.record.incidents.push(`${this.name} crashed: ${stderr}`)
        for (const settle of this.#calls.values())
          settle({ error: 'cannot tell whether it was done: the process ended' })
        resolve(stderr || 'no output')
      })
    })
  }

  /** Calls a method of its configuration. Gives `{ result }`, or `{ error }` with the message. */
  call(method, ...args) {
    const call = ++this.#lastCall
    return new Promise((resolve) => {
      this.#calls.set(call, resolve)
      this.#child.send({ call, method, args }, (error) => error && resolve({ error: error.message }))
    }).finally(() => this.#calls.delete(call))
  }

  async kill() {
    if (this.#child?.kill('SIGKILL')) await once(this.#child, 'close')
  }
}
