import { Option } from 'commander'
import type { Snapshot } from '../../internal.js'
import { asText, at, maskLeaves, runtimeOf } from '../../internal.js'
import { maskCertainUrls } from '../../report/mask.js'
import type { Segment } from '../../tree/path.js'
import { formatPath } from '../../tree/path.js'
import { forEachLeaf, isContainer, mapLeaves } from '../../tree/tree.js'
import { Refusal } from '../failure.js'
import { missingKey, pathOf } from '../keys.js'
import { load } from '../load.js'
import { out, outJson } from '../terminal.js'
import type { Verb } from '../verb.js'

export const get: Verb<{ reveal?: boolean; json?: boolean }> = {
  usage: 'get <key>',
  summary: 'print one value, for scripts',
  details: 'Text comes with no quotes, and a list or group as JSON.',
  options: [new Option('--reveal', 'allow a secret'), new Option('--json', 'print JSON, whatever the value')],
  examples: [
    ['curl "localhost:$(varve get port)"', 'use a value in a script'],
    ['varve get db.url --reveal', 'a secret is refused unless you ask for it'],
  ],
  async run([key = ''], options) {
    const config = await load(options)
    const runtime = runtimeOf(config)
    const path = pathOf(key, runtime.setup)
    const value: unknown = config.get(path)
    if (value === undefined) throw missingKey(path, runtime.resolve())
    // A script would take a mask for the value, so nothing is printed at all.
    const secrets = findSecrets(runtime.snapshot as Snapshot, path)
    if (!options.reveal && secrets.length > 0) {
      const isWhole = secrets[0]?.length === path.length && at(runtime.snapshot as Snapshot, path).isSecret(value)
      throw new Refusal(`${formatPath(path)} ${isWhole ? 'is' : 'holds'} a secret`, 'add --reveal to print it')
    }
    // An instance may hold anything, so only its name is given unless all is to be revealed.
    const result = options.reveal
      ? value
      : mapLeaves(value, (leaf) =>
          typeof leaf === 'object' && !(leaf instanceof URL) ? maskLeaves(leaf, path, () => false) : leaf,
        )
    if (options.json) outJson(result)
    else out(`${asText(result)}\n`)
  },
}

/** What only looks like a secret is masked where it is displayed, but a script that asks for it gets it. */
function findSecrets(snapshot: Snapshot, path: readonly Segment[]): Segment[][] {
  const found: Segment[][] = []
  const examine = (leaf: unknown, key: Segment[]) => {
    const text = leaf instanceof URL ? leaf.href : leaf
    if (leaf === null || isContainer(leaf)) return
    if (at(snapshot, key).isSecret(leaf) || (typeof text === 'string' && maskCertainUrls(text) !== text))
      found.push(key)
  }
  forEachLeaf(at(snapshot, path).value, examine, path)
  return found
}
