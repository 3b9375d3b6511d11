// What `encrypt` and `decrypt` share: they change how values are stored, and never the values.

import { Option } from 'commander'
import type { NormalizedLayer, Resolution, Setup } from '../../internal.js'
import { assignmentAt, at, chooseTarget, convertLeniently, originIn, resolveLayers } from '../../internal.js'
import { formatOrigin, printable } from '../../report/text.js'
import { isEqual } from '../../tree/diff.js'
import { applyEdits, type Edit } from '../../tree/edit.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { valueAt } from '../../tree/tree.js'
import { Refusal } from '../failure.js'
import { missingKey, pathOf } from '../keys.js'
import { open } from '../load.js'
import type { SaveOptions } from '../save.js'
import { say, warn } from '../terminal.js'
import { atPlace, type Held, heldAt, requireReadable, writeHeld, writerOf } from './held.js'
import { leftInPlainText } from './left-over.js'

interface Rewriting {
  done: 'encrypted' | 'decrypted'
  /** Whether a stored value has yet to be changed. */
  applies(value: unknown): boolean
  /** What to store in its place. */
  rewrite(held: Held, normalized: NormalizedLayer, setup: Setup): unknown
}

export function onlyOption(): Option {
  return new Option('--to <source>', 'change only this file or source')
}

/** Rewrites a key, or each value below it, in every source that holds it. All is worked out before any is written. */
export async function rewriteKey(key: string, options: SaveOptions, { done, applies, rewrite }: Rewriting) {
  const runtime = await open(options)
  requireReadable(runtime)
  const path = pathOf(key, runtime.setup)
  const resolution = runtime.resolve()
  const only = options.to === undefined ? undefined : chooseTarget(runtime, options.to)
  const holders = resolution.layers
    .map((normalized) => ({
      normalized,
      state: writerOf(runtime, normalized.loaded),
      // A `_FILE` variable holds a file's name, not the value.
      values: heldAt(normalized, path).filter((held) => !assignmentAt(normalized, held.path)?.literal),
    }))
    .filter(({ state, values }) => values.length > 0 && (!only || state === only))
  if (!holders.some(({ state }) => state)) throw notHeld(path, resolution, options.to)

  const plans = holders.flatMap(({ normalized, state, values }) => {
    const pending = values.filter(({ value }) => applies(value))
    const placeOf = (held: Held) => originIn(normalized, held.path)
    for (const held of state ? [] : pending) {
      warn(printable(`${formatPath(held.path)} is also in ${formatOrigin(placeOf(held))}, which cannot be changed`))
    }
    if (!state || pending.length === 0) return []
    const edits = pending.map((held) => ({
      path: held.own,
      value: atPlace(
        formatPath(held.path),
        () => placeOf(held),
        () => rewrite(held, normalized, runtime.setup),
      ),
    }))
    refuseIfAltered(resolution, normalized, pending, edits)
    return [{ normalized, state, pending, edits }]
  })
  for (const { normalized, state, pending, edits } of plans) {
    await writeHeld(state, normalized.loaded, edits)
    for (const held of pending) say(printable(`${done} ${formatPath(held.path)} in ${normalized.loaded.name}`))
    if (done === 'encrypted')
      for (const text of leftInPlainText(normalized, pending, runtime.setup)) warn(printable(text))
  }
  if (plans.length === 0) say(printable(`${formatPath(path)} is ${done === 'encrypted' ? 'already' : 'not'} encrypted`))
}

function refuseIfAltered(
  { setup, layers }: Resolution,
  normalized: NormalizedLayer,
  changed: Held[],
  edits: Edit[],
): void {
  const { name, layer } = normalized.loaded
  const values = applyEdits(layer.values, edits)
  const edited = { name, layer: { ...layer, values, written: undefined } }
  const beneath = layers.slice(0, layers.indexOf(normalized)).map(({ loaded }) => loaded)
  const [before, after] = [normalized.loaded, edited].map((top) =>
    convertLeniently(resolveLayers(setup, [...beneath, top])),
  )
  const altered = changed.find(({ path }) => !isEqual(valueAt(before, path), valueAt(after, path)))
  if (!altered) return
  throw new Refusal(
    `${formatPath(altered.path)} in ${name} would not read back as the same value`,
    'nothing was changed',
  )
}

function notHeld(path: readonly Segment[], resolution: Resolution, to: string | undefined): Refusal {
  const origin = at(resolution, path).origin
  if (!origin) return missingKey(path, resolution)
  const message = `${formatPath(path)} is ${to ? `not set in ${to}` : 'in no file that can be changed'}`
  return new Refusal(message, `its value comes from ${formatOrigin(origin)}; \`varve set\` saves a value to a file`)
}
