import { redact } from '../inspect/redact.js'
import type { Resolution } from '../layers/resolution.js'
import { ConfigError, failure } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Runtime } from '../runtime/runtime.js'
import type { SourceState } from '../runtime/source-state.js'
import type { WriteContext } from '../sources/source.js'
import { isEqual } from '../tree/diff.js'
import type { Edit } from '../tree/edit.js'
import { formatPath } from '../tree/path.js'
import { type Tree, valueAt } from '../tree/tree.js'

type WriteOptions = Pick<WriteContext, 'verify' | 'secret' | 'by' | 'message'>

/** The one call of `source.write`. */
export async function writeSource({ source, context }: SourceState, edits: readonly Edit[], options: WriteOptions) {
  await source.write?.(edits, Object.create(context, Object.getOwnPropertyDescriptors(options)))
}

/**
 * Changes how a source holds its values, or puts back what it held: the edits are in its own spelling and are written
 * as they are. It is one compare-and-swap, refused if any of those places no longer holds what `seen` has there.
 */
export function replaceStored(
  state: SourceState,
  seen: Tree,
  edits: readonly Edit[],
  options: Omit<WriteOptions, 'verify'>,
): Promise<void> {
  const verify = (current: Tree): void => {
    const changed = edits.find(({ path }) => !isEqual(valueAt(current, path), valueAt(seen, path)))
    if (!changed) return
    const message = `was changed in ${state.inUse.layers.at(-1)?.name ?? state.source.name} by someone else meanwhile`
    throw failure({
      code: 'conflict',
      path: formatPath(changed.path),
      message,
      hint: 'look at its new value, then try again',
    })
  }
  return writeSource(state, edits, { ...options, verify })
}

/** A source's own words may quote what it was given. */
export function scrub(issues: readonly Issue[], { snapshot }: Runtime, written?: Resolution): ConfigError {
  const clean = (issue: Issue) =>
    issue.code === 'source' ? { ...issue, message: redact(issue.message, snapshot, written) } : issue
  return new ConfigError(issues.map(clean))
}

/** A history's message may quote the password that it is about, which a source sees only encrypted or as a reference. */
export function redactMessage(runtime: Runtime, message: string | undefined, written?: Resolution): string | undefined {
  return message && redact(String(message), runtime.snapshot ?? runtime.resolve(), written)
}
