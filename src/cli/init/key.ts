import type { Segment } from '../../tree/path.js'

/** All that the project's files say about one key. */
export class Key {
  /** Each value that a file gives it. */
  readonly samples: unknown[] = []
  readonly members = new Map<string, Key>()
  readonly variables = new Set<string>()
  /** The items of its lists, together. */
  item?: Key
  /** What a shared file gives it. */
  fallback?: unknown
  /** Every load finds it, or an example shows that it must. */
  isAlwaysSet = false
  isEverUnset = false
  /** A file holds it encrypted, or by reference. */
  isOpaque = false
  /** It is a variable under its own name. */
  isVariable = false
  /** `custom-environment-variables` names its variable. */
  isMapped = false
  /** A variable gives it a whole document, which may have any keys. */
  isOpen = false
  /** Its comment, and whether that is from a file that is shared anyway. */
  doc?: { text: string; isShared: boolean }

  constructor(readonly path: readonly Segment[]) {}

  describe(text: string | undefined, isShared: boolean): void {
    if (text && (!this.doc || (isShared && !this.doc.isShared))) this.doc = { text, isShared }
  }

  member(name: string): Key {
    if (!this.members.has(name)) this.members.set(name, new Key([...this.path, name]))
    return this.members.get(name) as Key
  }
}
