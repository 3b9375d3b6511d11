import type { Stack } from '../merge/stack.js'
import type { Problem } from '../schema/schema.js'
import type { Decorate } from '../tree/freeze.js'
import type { Segment } from '../tree/path.js'

/** One walk over a schema. */
export interface Walk {
  /** It converts what it can, leaves the rest as it is, and finds no problems. */
  lenient: boolean
  /** Groups take undeclared keys. */
  allowsUnknown?: boolean
  problems: Problem[]
  /** The key that it has reached. */
  path: Segment[]
  /** The groups and lists that hold a reference, by `pathId`. They may change though their stacks do not. */
  volatile?: ReadonlySet<string>
  decorate?: Decorate
  /** Makes the value of a `t.path` field absolute. */
  resolvePath(text: string, path: readonly Segment[], stack: Stack): string
}

/** The same key in an earlier walk that found no problem. */
export interface Earlier {
  stack: Stack
  value: unknown
}
