/**
 * One of Node's own modules. This costs less than an import, and leaves a bundler nothing to resolve. Where the runtime
 * lacks the module it is an empty object, so that Varve can be imported anywhere and refuse what it cannot do by name.
 */
export const builtin = ((id: string) => globalThis.process?.getBuiltinModule?.(id) ?? {}) as BuiltinLoader

type BuiltinLoader = NodeJS.Process['getBuiltinModule']
