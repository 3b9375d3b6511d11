import type { Segment } from '../tree/path.js'
import type { Tree } from '../tree/tree.js'

/** Values with nothing inside them that a path can reach. */
export type Leaf = string | number | boolean | bigint | null | undefined | Instance

type Instance =
  Date | RegExp | AnyUrl | ArrayBufferView | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown> | CallableFunction

// Where the global `URL` is undeclared it would count as `any`, and so would every leaf.
interface AnyUrl {
  readonly href: string
  readonly searchParams: object
  toJSON(): string
}

/**
 * Accepts a path that exists, or one that is known only at run time. In place of any other it gives the paths that
 * were possible at the first wrong key, which is what an error shows and an editor offers. The path is walked, and
 * never compared with a list of all, so the cost does not grow with the schema.
 */
export type KnownPath<Values, Path> = [
  | CheckedPath<Values, Path>
  // The check cannot run on a type parameter, but a key of one is certain.
  | (Path & keyof Values)
  // This is always `never`, but without it the compiler infers `string[]` for a list of segments.
  | (Path & undefined),
  // Taken out of a tuple, the union has no name, so an error lists the paths and not `KnownPath<` the whole type `>`.
][0]

/** The part of `KnownPath` that declarations have to name. Use `KnownPath`. */
export type CheckedPath<Values, Path> = Path extends unknown
  ? [Possible<Values, SegmentsOf<Path>>] extends [never]
    ? Path
    : Possible<Values, SegmentsOf<Path>>
  : never

type Possible<Value, Segments, Before extends string = ''> = Segments extends readonly [
  infer Key extends Segment,
  ...infer Rest,
]
  ? true extends Has<Value, Key>
    ? Possible<Step<Value, Key>, Rest, Join<Before, Key>>
    : [KeysOf<Value>] extends [never]
      ? Before
      : Join<Before, KeysOf<Value>>
  : never

type Has<Value, Key> = unknown extends Value
  ? true
  : string extends Key
    ? true
    : Value extends Leaf
      ? false
      : Value extends readonly unknown[]
        ? Key extends number | `${number}`
          ? true
          : false
        : string extends keyof Value
          ? true
          : `${Key & Segment}` extends `${keyof Value & Segment}`
            ? true
            : false

type KeysOf<Value> = Value extends Leaf ? never : Value extends readonly unknown[] ? 0 : keyof Value & Segment

type Join<Before extends string, Key extends Segment> = Key extends number
  ? `${Before}[${Key}]`
  : Key extends `${string}.${string}`
    ? `${Before}["${Key}"]`
    : Before extends ''
      ? Key
      : `${Before}.${Key}`

/** Every path of a type, as text. Inside a map, and past eight levels, any text will do. */
export type PathOf<Values> = PathsIn<Values, '', []>

type PathsIn<Value, Before extends string, Depth extends unknown[]> = Value extends Leaf
  ? never
  : true extends (
        unknown extends Value
          ? true
          : string extends keyof Value
            ? true
            : Depth['length'] extends 8
              ? true
              : false
      )
    ? Before extends ''
      ? string
      : `${Before}.${string}` | `${Before}["${string}"]${string}`
    : Value extends readonly (infer Item)[]
      ? PathsAt<Item, Join<Before, number> | Join<Before, `${number}`>, Depth>
      : { [Key in keyof Value & string]: PathsAt<Value[Key], Join<Before, Key>, Depth> }[keyof Value & string]

type PathsAt<Value, Path extends string, Depth extends unknown[]> = Path | PathsIn<Value, Path, [...Depth, 0]>

/** The type of the value at a path. */
export type ValueAt<Values, Path> = string extends Path ? unknown : Walk<Values, SegmentsOf<Path>>

// A path that stops at a dot, or has not begun, waits for a key.
type SegmentsOf<Path> = Path extends '' | `${string}.` ? [...Split<Path>, ''] : Path extends string ? Split<Path> : Path

type Split<Text extends string> = Text extends `${infer Head}["${infer Key}"]${infer Rest}`
  ? [...Split<Head>, Key, ...Split<Rest>]
  : Text extends `${infer Head}.${infer Rest}`
    ? [...Split<Head>, ...Split<Rest>]
    : Text extends `${infer Head}[${infer Index}]${infer Rest}`
      ? [...Split<Head>, Index, ...Split<Rest>]
      : Text extends ''
        ? []
        : [Text]

type Walk<Value, Segments> = Segments extends readonly [infer First extends Segment, ...infer Rest]
  ? Walk<Step<Value, First>, Rest>
  : Segments extends readonly []
    ? Value
    : unknown

type Step<Value, Key extends Segment> = unknown extends Value
  ? unknown
  : Value extends Leaf
    ? undefined
    : Value extends readonly (infer Item)[]
      ? Value extends Record<`${Key}`, infer Exact>
        ? `${number}` extends `${Key}`
          ? Item | undefined
          : Exact
        : Item | undefined
      : string extends keyof Value
        ?
            | Value[`${Key}` & keyof Value]
            | (string extends Key ? undefined : Value extends Record<Key, unknown> ? never : undefined)
        : Key extends keyof Value
          ? Value[Key]
          : string extends Key
            ? unknown
            : Key extends `${infer Index extends keyof Value & number}`
              ? Value[Index]
              : undefined

/** The part of the values that lies at these paths. */
export type PublicValues<Values, Listed extends string> = string extends Listed ? Tree : Picked<Values, Split<Listed>>

type Picked<Value, Paths> = [] extends Paths
  ? Value
  : unknown extends Value
    ? unknown
    : Value extends Leaf
      ? undefined
      : Value extends readonly (infer Item)[]
        ? { readonly [Index in FirstKey<Paths>]: Picked<Item | undefined, Below<Paths, Index>> }
        : { readonly [Key in FirstKey<Paths> & keyof Value]: Picked<Step<Value, Key>, Below<Paths, Key>> }

type FirstKey<Paths> = Paths extends readonly [infer Key extends string, ...unknown[]] ? Key : never
type Below<Paths, Key> = Paths extends readonly [Key, ...infer Rest] ? Rest : never

/** What may be written for a value: itself, or what a file would hold, such as `'5s'` for a duration. */
export type Input<Value> = unknown extends Value
  ? unknown
  : Value extends string | null
    ? Value | (string extends Value ? { $append: string } : never)
    : Value extends undefined
      ? null
      : Value extends Leaf
        ? Value | string
        : Value extends readonly (infer Item)[]
          ? readonly Input<Item>[] | string | { $append: readonly Input<Item>[] }
          : Changes<Value> | string | { $replace: Changes<Value> }

/** Some of a tree's values, as they may be written. */
export type Changes<Values> = { readonly [Key in keyof Values]?: Input<Values[Key]> | { $unset: true } }
