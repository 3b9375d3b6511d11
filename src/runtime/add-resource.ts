import { failure } from '../report/error.js'
import { checkOptionNames } from '../report/options.js'
import { readDuration } from '../schema/readers.js'
import { canonicalPath } from '../schema/spelling.js'
import type { Segment } from '../tree/path.js'
import type { Resource, ResourceOptions } from './config.js'
import { refuseUnknown } from './pins.js'
import { closedError } from './queue.js'
import { type Candidates, type Registration, Resources } from './resources.js'
import { openOnStandIns, tellTried } from './resources-fallback.js'
import type { Runtime } from './runtime.js'

/** Opens a resource for the value at a path, and keeps it in step with that value from then on. */
export async function addResource(
  runtime: Runtime,
  given: readonly Segment[],
  options: ResourceOptions<unknown, unknown>,
): Promise<Resource<unknown>> {
  const path = canonicalPath(runtime.setup.schema?.root, given)
  const registration: Registration = { path, options, timeout: checkOptions(options) }
  if (runtime.snapshot) refuseUnknown(runtime.snapshot, path, 'it cannot have a resource')
  runtime.resources ??= new Resources(runtime)
  const { resources, queue } = runtime
  const candidates: Candidates = new Map()
  const task = async () => {
    try {
      // `set` may change the value while it is being opened.
      for (let { snapshot } = runtime; snapshot && !registration.current; { snapshot } = runtime) {
        const error = await resources.open(snapshot, candidates, [registration])
        if (queue.isClosed) throw closedError()
        await tellTried(runtime, !error)
        if (error) return await openOnStandIns(runtime, registration, error)
        resources.registered.add(registration)
        resources.swap(runtime.snapshot ?? snapshot, candidates)
        if (!registration.current) resources.registered.delete(registration)
      }
    } finally {
      await resources.discard(candidates)
    }
  }
  await queue.enqueue(task, { lanes: [] })
  const close = () => resources.remove(registration)
  return {
    get current() {
      return registration.current?.handle
    },
    close,
    [Symbol.asyncDispose]: close,
  }
}

/** Gives the timeout in milliseconds. */
function checkOptions(options: ResourceOptions<unknown, unknown>): number {
  if (typeof options?.open !== 'function')
    throw failure({ code: 'schema', message: 'resource needs the function open', hint: 'write { open, close }' })
  checkOptionNames('resource', options, ['open', 'close', 'timeout'])
  const timeout = readDuration(options.timeout ?? '10s')
  if (timeout) return timeout
  throw failure({ code: 'schema', message: "the option timeout must be a duration above zero, such as '10s'" })
}
