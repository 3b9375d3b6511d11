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
export type { Parser } from './formats/format.js'
export type { Explanation, LayerInfo } from './inspect/types.js'
export { loadConfig, loadConfigSync, loadPublic } from './node/load.js'
export { ConfigError } from './report/error.js'
export type { Issue, IssueCode, Origin } from './report/issue.js'
export type { Limits } from './report/limits.js'
export type {
  Change,
  Config,
  ConfigEvents,
  FleetOptions,
  Observed,
  ReloadOptions,
  Resource,
  ResourceOptions,
  RollbackOptions,
  SaveOptions,
  SourceStatus,
  Status,
} from './runtime/config.js'
export type { ValuesOf } from './schema/compile.js'
export type { Field, FieldOptions } from './schema/field.js'
export { type JsonSchemaOptions, jsonSchema } from './schema/json/index.js'
export type { ForeignSchema } from './schema/schema.js'
export { type FieldSpec, type FieldSpecs, type TypedOptions, t, type ValueOf } from './schema/t.js'
export { commandResolver } from './secrets/command.js'
export type { Resolver, ResolverContext } from './secrets/resolver.js'
export { cached } from './sources/cached/index.js'
export { firstOf, mount, when } from './sources/combinators.js'
export { conventions } from './sources/conventions.js'
export { fromFile } from './sources/files/file.js'
export { fromFolder, fromKeyFiles } from './sources/files/folders.js'
export { fromProfileFiles } from './sources/files/profile-files.js'
export { fromFlags } from './sources/flags/flags.js'
export type { HistoryEntry, Instance, Revision } from './sources/fleet.js'
export { fromObject } from './sources/object.js'
export type { Layer, Source, SourceContext, SourceList, WriteContext } from './sources/source.js'
export { toolConventions } from './sources/tool-conventions.js'
export { fromDotenv } from './sources/variables/dotenv.js'
export { fromEnv } from './sources/variables/env.js'
export type { Edit } from './tree/edit.js'
export type { Path, Segment } from './tree/path.js'
export type { Tree } from './tree/tree.js'
