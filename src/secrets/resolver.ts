/** Fetches the secret that a reference such as `pass://shop/db` names. It gets the text without its `#part`. */
export type Resolver = (reference: string, context: ResolverContext) => string | Promise<string>

export interface ResolverContext {
  /** Aborts when the time is up or the configuration closes. */
  signal: AbortSignal
  /** The load cannot wait, as under `loadConfigSync`, so a promise is no answer. */
  sync?: boolean
  /** A promise would do, but an answer at once is better. @internal */
  prefersSync?: boolean
  /** The time allowed, in milliseconds. A resolver that blocks must keep to it by itself, since no signal reaches it. */
  timeout?: number
}
