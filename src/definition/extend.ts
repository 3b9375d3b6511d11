import type { Frozen, SchemaSpec, ValuesOf } from '../schema/compile.js'
import type { Field } from '../schema/field.js'
import type { FieldSpecs, ValueOf } from '../schema/t.js'
import type { Tree } from '../tree/tree.js'
import type { AnyDefinition, Definition, LoadOptions } from './definition.js'
import * as merging from './merge-definitions.js'
import type { Leaf } from './paths.js'

/**
 * One definition from two. Schemas of `t` fields merge deeply, both `check`s and `derive`s run, `secrets` and `public`
 * add up, and `resolvers`, `parsers` and `limits` merge by key. Any other option of `more` replaces that of `base`.
 */
export function extendConfig<
  BaseSpec extends SchemaSpec | undefined = undefined,
  BaseDerived extends object = object,
  const BaseListed extends string = string,
  Spec extends SchemaSpec | undefined = undefined,
  Derived extends object = object,
  const Listed extends string = string,
>(
  base: Definition<BaseSpec, BaseDerived, BaseListed>,
  more: Extension<NoInfer<ValuesOf<MergedSpec<BaseSpec, Spec>>>, NoInfer<BaseDerived>, Spec, Derived, Listed>,
): Definition<MergedSpec<BaseSpec, Spec>, Overlaid<BaseDerived, Derived>, AllListed<BaseListed, Listed>> {
  return merging.mergeDefinitions(base as AnyDefinition, more as AnyDefinition) as never
}

interface Extension<Values, BaseDerived, Spec, Derived, Listed> extends Omit<LoadOptions<Values>, 'public'> {
  /** More fields. One that the base has too replaces it, but stays secret if that was. */
  schema?: Spec
  /** More paths whose values may be sent to anyone. */
  public?: readonly Listed[]
  /** Runs after the base's `derive`, and gets what that returned on top of the values. */
  derive?(values: Overlaid<Values, Frozen<BaseDerived>>, context: { flags: Tree }): Derived
}

type MergedSpec<Base, More> = Extract<
  [More] extends [undefined] ? Base : [Base] extends [undefined] ? More : MergedField<Base, More>,
  SchemaSpec | undefined
>

// A `t.group` tells only the type of its values, so where one takes part, those are what is merged.
type MergedField<Base, More> = [IsPlain<Base>, IsPlain<More>] extends [true, true]
  ? { [Key in keyof Base | keyof More]: MergedMember<Base, More, Key> }
  : [IsGroup<NonNullable<ValueOf<Base>>>, IsGroup<NonNullable<ValueOf<More>>>] extends [true, true]
    ? Field<MergedGroup<ValueOf<Base>, ValueOf<More>>>
    : More

type MergedMember<Base, More, Key> = Key extends keyof More
  ? Key extends keyof Base
    ? MergedField<Base[Key], More[Key]>
    : More[Key]
  : Base[Key & keyof Base]

type MergedGroup<Base, More> = [IsGroup<NonNullable<Base>>, IsGroup<NonNullable<More>>] extends [true, true]
  ? MergedMembers<NonNullable<Base>, NonNullable<More>> | Extract<Base | More, null | undefined>
  : More

type MergedMembers<Base, More> = {
  readonly [Key in keyof Base | keyof More]: Key extends keyof More
    ? Key extends keyof Base
      ? MergedGroup<Base[Key], More[Key]>
      : More[Key]
    : Base[Key & keyof Base]
} & {}

type IsPlain<Spec> = '~value' extends keyof Spec ? false : [Spec] extends [FieldSpecs] ? true : false

type IsGroup<Value> = [Value] extends [Leaf | readonly unknown[]]
  ? false
  : string extends keyof Value
    ? false
    : [Value] extends [object]
      ? true
      : false

/** One tree on top of another, where `undefined` leaves what is beneath. */
type Overlaid<Under, Over> = [keyof Over] extends [never]
  ? Under & object
  : string extends keyof Under
    ? Over & Under & object
    : { [Key in keyof Under | keyof Over]: OverlaidAt<Under, Over, Key> }

type OverlaidAt<Under, Over, Key> = Key extends keyof Over
  ? Key extends keyof Under
    ? [IsGroup<Under[Key]>, IsGroup<Over[Key]>] extends [true, true]
      ? Overlaid<Under[Key], Over[Key]>
      : Exclude<Over[Key], undefined> | (undefined extends Over[Key] ? Under[Key] : never)
    : Over[Key]
  : Under[Key & keyof Under]

// A definition that lists nothing has `string` here, which would swallow the other's paths.
type AllListed<Base extends string, More extends string> = string extends Base
  ? More
  : string extends More
    ? Base
    : Base | More
