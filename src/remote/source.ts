import type { FleetSession } from '../sources/fleet.js'
import type { Source, SourceContext } from '../sources/source.js'
import type { FleetOptions, RemoteOptions } from './options.js'
import type { Session } from './session.js'
import * as opening from './session.js'
import type { Store } from './store.js'

interface Remote<Content> {
  name: string
  identity: string
  writable: boolean
  options: RemoteOptions & FleetOptions
  open(context: SourceContext): Store<Content>
}

/** A source over a remote store. No code for the network is read until the first load. */
export function remoteSource<Content>({ name, identity, writable, options, open }: Remote<Content>): Source {
  const sessions = new WeakMap<AbortSignal, Session<Content>>()
  const sessionFor = (context: SourceContext): Session<Content> => {
    const session = sessions.get(context.signal) ?? opening.openSession(name, options, open, context)
    sessions.set(context.signal, session)
    return session
  }
  const source: Source = {
    name,
    identity,
    remote: { resolve: options?.resolve },
    load: async (context) => sessionFor(context).load(context),
    watch(changed, context) {
      try {
        sessionFor(context).watch(changed)
      } catch {
        // A source may be watched before it is loaded, and it is the load that reports a bad option.
      }
    },
  }
  if (writable) {
    source.write = async (edits, context) => sessionFor(context).write(edits, context)
    source.blank = (context) => sessionFor(context).blank()
  }
  const [history, report] = [Boolean(options?.history), Boolean(options?.report)]
  if (history || report)
    source.fleet = { history, report, open: (context) => sessionFor(context).fleet as FleetSession }
  return source
}
