/**
 * Node's `process`, or an empty object where that is missing or a stand-in. Next.js's edge runtime has one whose
 * functions throw, and its build warns of any code that reads a member of something named `process`.
 */
export const nodeProcess: Partial<NodeJS.Process> = globalThis.process?.versions?.node ? globalThis.process : {}

/**
 * One of Node's own modules. This costs less than an import, and leaves a bundler nothing to resolve. Where the runtime
 * lacks the module it is an empty object, so that Varve can be imported anywhere and refuse what it cannot do by name.
 */
export const builtin = ((id: string) => nodeProcess.getBuiltinModule?.(id) ?? {}) as NodeJS.Process['getBuiltinModule']
