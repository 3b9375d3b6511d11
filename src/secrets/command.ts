import type { Resolver } from './resolver.js'
import * as running from './run-command.js'

/**
 * A resolver that runs a program, with no shell, and takes what it prints. What follows `://` is the last argument,
 * so with `['pass', 'show']`, `pass://shop/db` runs `pass show shop/db`. One final line end is dropped.
 */
export function commandResolver(argv: readonly string[]): Resolver {
  return (reference, context) => running.runCommand(argv, reference, context)
}
