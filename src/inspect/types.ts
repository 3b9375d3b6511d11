// Apart from the code, so that a user's compiler reads none of the engine's own declarations.
import type { Origin } from '../report/issue.js'
import type { Tree } from '../tree/tree.js'

/** A value, where it came from, and what it covers. Secrets are masked. */
export interface Explanation {
  path: string
  value: unknown
  secret: boolean
  /** `undefined` where the key has no value. */
  origin: Origin | undefined
  /** The secret reference that it was resolved from. */
  reference?: string
  /** What lower layers and the schema hold for it, highest first. */
  shadowed: { value: unknown; origin: Origin }[]
  /** For a group, one for each value in it. A list of plain values is one value. */
  children?: Explanation[]
}

/** One loaded layer. */
export interface LayerInfo {
  name: string
  /** What it sets, masked, under the keys' own spelling. */
  values: Tree
}

/** What to show in place of a secret, such as its last four characters. */
export type Mask = (secret: string, path: string) => string

export interface StringifyOptions {
  /** Shows the secrets. */
  reveal?: boolean
  /** What to show in place of each secret. Default: `[secret]`. */
  mask?: Mask
}
