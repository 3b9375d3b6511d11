/** What Varve uses of a Standard Schema (https://standardschema.dev), such as one of zod, valibot or arktype. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly vendor: string
    readonly validate: (value: unknown) => unknown
    readonly types?: { readonly output: Output } | undefined
  }
}

export interface StandardIssue {
  message: string
  path?: readonly (PropertyKey | { key: PropertyKey })[]
  /** What arktype's own message says the value must be. */
  expected?: unknown
  code?: unknown
  /** valibot's issues for all the branches of a union. */
  issues?: readonly StandardIssue[]
  /** zod's undeclared keys. */
  keys?: readonly string[]
  /** zod's issues for each branch of a union. */
  errors?: readonly (readonly StandardIssue[])[]
}

export interface StandardResult {
  value?: unknown
  issues?: readonly StandardIssue[]
}

/** One of zod's schemas. */
export interface Zod extends StandardSchema {
  _zod?: { def: Definition; constr: new (def: Definition) => Zod }
  meta?(): Record<string, unknown> | undefined
}

/** What a schema is made of, in the words of either library. */
export interface Definition {
  type?: string
  shape?: Record<string, Zod>
  entries?: Record<string, Zod>
  items?: Zod[]
  options?: Zod[]
  innerType?: Zod
  in?: Zod
  out?: Zod
  defaultValue?: unknown
  getter?(): Zod
  [part: string]: unknown
}
