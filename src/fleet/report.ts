import { showPath } from '../inspect/mask.js'
import type { Snapshot } from '../layers/resolution.js'
import { isConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import { getStatus } from '../runtime/lifecycle.js'
import type { Runtime } from '../runtime/runtime.js'
import type { SourceState } from '../runtime/source-state.js'
import { findCover } from '../save/target.js'
import { pathId, type Segment, toSegments } from '../tree/path.js'
import { findChangedKeys, treeOf } from './changes.js'
import { openFleet } from './choose.js'

// Only the keys of a change that is being confirmed matter, and a report must stay small.
const MOST_KEYS = 100

/** What a source last said, and the keys that its latest changes were about. */
interface Recent {
  tree: unknown
  keys: Segment[][]
}

/** Has a watching configuration tell each source with the option `report` what it runs, now and after every change. */
export function startReporting(runtime: Runtime): void {
  const recents = new WeakMap<SourceState, Recent>()
  const reporting = () => runtime.sources.filter(({ source }) => source.fleet?.report)
  const report = () => {
    for (const state of reporting()) {
      const recent = findRecent(runtime, state, recents.get(state))
      recents.set(state, recent)
      const covered = recent.keys.filter((key) => findCover(runtime, runtime.wanted as Snapshot, state, key))
      const judged = state.latest?.layers.at(-1)?.layer
      openFleet(state).report({
        layer: state.inUse.layers.at(-1)?.layer,
        judged: judged?.stale ? undefined : judged,
        issues: findRefusal(runtime, state),
        pending: getStatus(runtime).pending.map((key) => showPath(toSegments(key))),
        shadowed: covered.map(showPath),
        ignored: findIgnored(runtime),
      })
    }
  }
  const reportSafely = () => {
    try {
      report()
    } catch (error) {
      runtime.warnOfThrow('the report of this process', error)
    }
  }
  runtime.onSettled.add(reportSafely)
  runtime.onClosing.add(() => Promise.allSettled(reporting().map(async (state) => openFleet(state).stopReporting())))
  reportSafely()
}

function findRecent({ wanted }: Runtime, state: SourceState, earlier: Recent | undefined): Recent {
  const tree = treeOf(wanted as Snapshot, state.inUse)
  if (!earlier || tree === earlier.tree) return earlier ?? { tree, keys: [] }
  const changed = findChangedKeys(earlier.tree, tree)
  const keys = new Map([...changed, ...earlier.keys].map((key) => [pathId(key), key]))
  return { tree, keys: [...keys.values()].slice(0, MOST_KEYS) }
}

function findIgnored({ seals, snapshot }: Runtime): string[] {
  const unknown = (snapshot as Snapshot).warnings.filter(({ code, path }) => code === 'unknown' && path !== '')
  return [...seals.map(({ path }) => showPath(path)), ...unknown.map(({ path }) => path)].slice(0, MOST_KEYS)
}

function findRefusal({ sources }: Runtime, state: SourceState): readonly Issue[] {
  // `cached` answers with its copy where the source's own text cannot be read.
  const cause = state.inUse.layers.at(-1)?.layer.stale?.cause
  // A value may be refused for what it does to another source's, which is then blamed.
  const elsewhere = state.phase === 'refused' ? sources.find(({ error }) => error)?.error : undefined
  return (state.error ?? (isConfigError(cause) ? cause : elsewhere))?.issues ?? []
}
