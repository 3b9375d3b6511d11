#!/usr/bin/env node
import { neverReport } from '../internal.js'
import { reportFailure } from './failure.js'
import { runProgram } from './program.js'
import { drain } from './terminal.js'
import { offerTypeScript } from './typescript.js'

// A reader that has seen enough, such as `head`, closes the pipe. That is no failure, but a full disk is.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(reportFailure(new Error(`cannot write the output: ${error.message}`)))
})
process.stderr.on('error', () => {})
// A definition may start work of its own, such as a client that then fails to connect.
process.on('uncaughtException', (error) => finish(reportFailure(error)))

neverReport()
offerTypeScript()
runProgram(process.argv.slice(2)).catch(reportFailure).then(finish)

/** Exits outright, since a definition's clients would keep the process alive, but only once all output has left. */
async function finish(code: number): Promise<void> {
  await drain()
  process.exit(code)
}
