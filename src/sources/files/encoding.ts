/** Where a definition carries the command's `--encoding`. It is a symbol, since applications have no such option. */
export const DEFAULT_ENCODING = Symbol.for('varve.encoding')
