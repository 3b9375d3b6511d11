// `varve/core`: the engine with nothing that needs Node.
export {
  type Definition,
  defineConfig,
  type Infer,
  type InferPublic,
  type LoadOptions,
  type WithDerived,
} from './definition/definition.js'
export { extendConfig } from './definition/extend.js'
export type { CheckedPath, KnownPath, PathOf, ValueAt } from './definition/paths.js'
export { publicScript } from './definition/public-script.js'
export type { Explanation, LayerInfo } from './inspect/types.js'
export { ConfigError } from './report/error.js'
export type { Issue, IssueCode, Origin } from './report/issue.js'
export type { Limits } from './report/limits.js'
export type {
  Change,
  Config,
  ConfigEvents,
  Observed,
  Resource,
  ResourceOptions,
  SourceStatus,
  Status,
} from './runtime/config.js'
export { loadConfig, loadConfigSync, loadPublic } from './runtime/portable.js'
export type { ValuesOf } from './schema/compile.js'
export type { Field, FieldOptions } from './schema/field.js'
export { type FieldSpec, type FieldSpecs, type TypedOptions, t, type ValueOf } from './schema/t.js'
export type { Resolver, ResolverContext } from './secrets/resolver.js'
export { firstOf, mount, when } from './sources/combinators.js'
export { fromObject } from './sources/object.js'
export type { Layer, Source, SourceContext, SourceList } from './sources/source.js'
export { fromEnv } from './sources/variables/env.js'
export type { Path, Segment } from './tree/path.js'
export type { Tree } from './tree/tree.js'
