import * as jitiPackage from 'jiti'

/** Lets `fromFile('x.ts')` load under the command on any Node. A definition may import another copy of Varve. */
export function offerTypeScript(): void {
  const requireAnew = (path: string) =>
    jitiPackage.createJiti(path, { fsCache: false, moduleCache: false, interopDefault: false })(path)
  Reflect.set(globalThis, Symbol.for('varve.requireTypeScript'), requireAnew)
}
