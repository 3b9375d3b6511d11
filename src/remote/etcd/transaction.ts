import type { Edit } from '../../tree/edit.js'
import { StoreError } from '../errors.js'
import type { Call, Change, JournalWrite, Snapshot } from '../store.js'
import { editKeys } from './edit.js'
import { type Keys, type RangeAnswer, toBase64, toBytes } from './keys.js'
import { type Layout, layerOfKeys } from './layout.js'
import type { Prefix } from './read.js'

interface Transaction {
  /** The comparisons that it cannot do without, and those of which it takes as many as etcd allows. */
  needed: object[]
  wanted: object[]
  success: object[]
}

/** Saves edits as one transaction, provided that nothing under the prefix has changed since it was read. */
export class Writer {
  /** `--max-txn-ops` limits the comparisons too. etcd does not say what it is, so this starts from the default. */
  private mostComparisons = 128

  constructor(
    private readonly prefix: Prefix,
    private readonly layout: Layout,
  ) {}

  prepare({ content, sequence }: Snapshot<Keys>, edits: readonly Edit[]): Change<Keys> | undefined {
    const next = editKeys(content, edits, this.layout)
    const success = [...puts(content, next), ...deletions(content, next)]
    if (success.length === 0) return undefined
    const needed = [{ ...this.prefix.range, target: 'MOD', result: 'LESS', mod_revision: String(sequence + 1) }]
    const transaction = { needed, wanted: stillThere(content, next), success }
    return {
      layer: layerOfKeys(next, this.layout),
      swap: (call, journal) => this.commit(journal ? this.withJournal(transaction, journal) : transaction, call),
    }
  }

  private withJournal({ needed, wanted, success }: Transaction, { text, replaces }: JournalWrite): Transaction {
    const key = this.prefix.historyKey
    return {
      needed: [...needed, { key, target: 'MOD', result: 'EQUAL', mod_revision: String(replaces) }],
      wanted,
      success: [...success, { request_put: { key, value: toBase64(toBytes(text)) } }],
    }
  }

  private async commit(transaction: Transaction, call: Call): Promise<{ revision: number } | false> {
    const { gateway } = this.prefix
    const { needed, wanted, success } = transaction
    for (let most = this.mostComparisons; ; ) {
      const compare = [...needed, ...wanted.slice(0, Math.max(most - needed.length, 0))]
      try {
        // Only the member that has just answered is asked, and once: the caller finds out what became of a lost answer.
        const answer = await gateway.askMember<RangeAnswer & { succeeded?: true }>(
          gateway.member,
          'v3/kv/txn',
          { compare, success },
          call,
        )
        this.mostComparisons = most
        return answer.succeeded === true && { revision: Number(answer.header.revision) }
      } catch (error) {
        const isOverLimit = error instanceof StoreError && /too many operations/.test(error.message)
        if (!isOverLimit || compare.length <= Math.max(success.length, needed.length)) throw error
        most = Math.max(Math.floor(compare.length / 2), success.length)
      }
    }
  }
}

/** A plain put would take a key's lease away, and so make it last for ever. */
function puts(before: Keys, after: Keys): object[] {
  return [...after]
    .filter(([key, { value }]) => before.get(key)?.value !== value)
    .map(([key, { value }]) => ({
      request_put: {
        key: toBase64(key),
        value: toBase64(value),
        ...(before.get(key)?.lease && { ignore_lease: true }),
      },
    }))
}

/** Neighbouring keys go in one operation, so that removing a large group stays within etcd's limit. */
function deletions(before: Keys, after: Keys): object[] {
  const runs: { key: string; range_end: string }[] = []
  let run: (typeof runs)[number] | undefined
  for (const key of [...new Set([...before.keys(), ...after.keys()])].sort()) {
    const range_end = toBase64(`${key}\0`)
    if (after.has(key)) run = undefined
    else if (run) run.range_end = range_end
    else {
      run = { key: toBase64(key), range_end }
      runs.push(run)
    }
  }
  return runs.map((range) => ({ request_delete_range: range }))
}

/** A comparison over a range does not notice a deletion, so each key gets its own, the edited ones first. */
function stillThere(before: Keys, after: Keys): object[] {
  const isKept = (key: string) => Number(before.get(key)?.value === after.get(key)?.value)
  return [...before.keys()]
    .sort((one, other) => isKept(one) - isKept(other))
    .map((key) => ({ key: toBase64(key), target: 'VERSION', result: 'GREATER', version: '0' }))
}
