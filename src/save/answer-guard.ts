import { at } from '../inspect/at.js'
import { deferredIn } from '../inspect/trace.js'
import type { NormalizedLayer } from '../layers/layer.js'
import type { Resolution } from '../layers/resolution.js'
import { convertLeniently } from '../resolve/evaluate.js'
import { fieldAt } from '../schema/field.js'
import { type Segment, startsWith } from '../tree/path.js'
import { forEachLeaf, type Tree, valueAt } from '../tree/tree.js'
import { refusal } from './refusal.js'

interface Answer {
  value: string | number | bigint
  path: readonly Segment[]
}

// A shorter answer may equal an ordinary value by chance, so it counts only in the list or map that it came from.
const DISTINCTIVE = 8

/** Keeps what the resolvers have answered out of a save. */
export class AnswerGuard {
  private readonly answers: Answer[]

  constructor(
    private readonly resolution: Resolution,
    private readonly target: NormalizedLayer,
    private readonly isUntrusted = false,
  ) {
    this.answers = findAnswers(resolution)
  }

  /** Throws if a single value at `key`, which is part of an edit of `edited`, holds an answer. */
  refuse(value: unknown, key: readonly Segment[], edited: readonly Segment[]): void {
    if (this.answers.length === 0) return
    const scope = this.findCollection(edited) ?? edited
    // To someone who cannot read the secrets, a refusal would confirm a guess. They can move one only within a collection.
    if (this.isUntrusted && key.length <= scope.length) return
    const isHeld = ({ value: answer, path }: Answer) => {
      if (answer === value && startsWith(path, scope)) return true
      const isDistinctive = typeof answer === 'string' && answer.length >= DISTINCTIVE
      return !this.isUntrusted && isDistinctive && typeof value === 'string' && value.includes(answer)
    }
    if (!this.answers.some(isHeld)) return
    const reason = 'it holds what a resolver answered, which is never written'
    throw refusal(key, this.target, reason, 'save the reference, or only the keys that change')
  }

  /** The outermost list or map around a key. Moving an item in it may come as one edit for each value. */
  private findCollection(key: readonly Segment[]): readonly Segment[] | undefined {
    const { resolution } = this
    const isCollection = (path: readonly Segment[]) =>
      fieldAt(resolution.setup.schema?.root, path)?.kind === 'map' || Array.isArray(at(resolution, path).input)
    return key.map((_segment, depth) => key.slice(0, depth + 1)).find(isCollection)
  }
}

/** What secret references have given: as text, and as their fields have converted it. */
function findAnswers(resolution: Resolution): Answer[] {
  const answers: Answer[] = []
  const note = (value: unknown, path: Segment[]) => {
    if (value === '' || (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'bigint')) return
    if (deferredIn(at(resolution, path).winner)?.kind === 'reference') answers.push({ value, path })
  }
  let converted: Tree | undefined
  for (const { kind, path } of resolution.layers.flatMap((layer) => (layer.closed ?? layer).deferred)) {
    if (kind !== 'reference') continue
    converted ??= convertLeniently(resolution)
    for (const value of [at(resolution, path).input, valueAt(converted, path)]) forEachLeaf(value, note, path)
  }
  return answers
}
