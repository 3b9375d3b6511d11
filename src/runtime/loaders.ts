// Kept apart from start.ts, so that a program's compiler never reads the engine's own declarations.
import type { Definition, LoadOptions, WithDerived } from '../definition/definition.js'
import type { PublicValues } from '../definition/paths.js'
import type { SchemaSpec, ValuesOf } from '../schema/compile.js'
import type { Config } from './config.js'

type Loader<Wrap extends 'promise' | 'value'> = <
  Spec extends SchemaSpec | undefined = undefined,
  Derived extends object = object,
  const Listed extends string = string,
>(
  definition?: Definition<Spec, Derived, Listed>,
  overrides?: LoadOptions<NoInfer<ValuesOf<Spec>>>,
) => Wrap extends 'promise'
  ? Promise<Loaded<WithDerived<ValuesOf<Spec>, Derived>, Listed>>
  : Loaded<WithDerived<ValuesOf<Spec>, Derived>, Listed>

// The condition lets editors and declarations show `Config`, and not this name.
type Loaded<Values, Listed extends string> = [Listed] extends [unknown]
  ? Config<Values, PublicValues<Values, Listed>>
  : never

export interface Loaders {
  loadConfig: Loader<'promise'>
  loadConfigSync: Loader<'value'>
  loadPublic<Spec extends SchemaSpec | undefined, Derived extends object, const Listed extends string = string>(
    definition: Definition<Spec, Derived, Listed>,
    overrides?: LoadOptions<NoInfer<ValuesOf<Spec>>>,
  ): Promise<PublicValues<ValuesOf<Spec>, Listed>>
}
