import { printable } from '../../report/text.js'
import { say } from '../terminal.js'

export interface Progress {
  update(line: string): void
  end(): void
}

/** One line that is rewritten in a terminal. A log gets a new one when it has changed, at most once a second. */
export function startProgress(): Progress {
  const { stderr } = process
  const rewrites = stderr.isTTY && process.env.TERM !== 'dumb'
  let last = { line: '', at: Number.NEGATIVE_INFINITY }
  return {
    update(line) {
      if (line === last.line || (!rewrites && performance.now() - last.at < 1000)) return
      last = { line, at: performance.now() }
      if (rewrites) stderr.write(`\r\x1b[K${printable(line).slice(0, (stderr.columns || 80) - 1)}`)
      else say(printable(line))
    },
    end() {
      if (rewrites && last.line) stderr.write('\r\x1b[K')
    },
  }
}
