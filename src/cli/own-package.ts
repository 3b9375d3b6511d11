const { createRequire } = process.getBuiltinModule('node:module')

/** Loads `varve/...` from the package that the command itself belongs to, whatever the project has installed. */
export const requireOwn: NodeJS.Require = createRequire(import.meta.url ?? __filename)
