/** Fetches the secret that a reference such as `pass://shop/db` names. It gets the text without its `#part`. */
export type Resolver = (reference: string, context: { signal: AbortSignal }) => string | Promise<string>
