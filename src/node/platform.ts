import * as fleet from '../fleet/index.js'
import type { Platform } from '../runtime/runtime.js'
import * as saving from '../save/save.js'
import { conventions } from '../sources/conventions.js'
import { nodeHost } from './host.js'

let isReporting = true

/** For the command, which may watch a configuration, but is no instance of the application. */
export function neverReport(): void {
  isReporting = false
}

/** What `varve` has beyond `varve/core`. */
export const nodePlatform: Platform = {
  host: nodeHost,
  defaultSources: () => conventions(),
  save: (runtime, scope, changes, options) => saving.saveChanges(runtime, scope, changes, options),
  history: (runtime, options) => fleet.history(runtime, options),
  rollback: (runtime, revision, options) => fleet.rollback(runtime, revision, options),
  instances: (runtime, options) => fleet.instances(runtime, options),
  startReporting: (runtime) => (isReporting ? fleet.startReporting(runtime) : undefined),
}
