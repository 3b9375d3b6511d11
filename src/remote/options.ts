/** What every remote source takes. A duration is a number of milliseconds, or text such as `'30s'`. */
export interface RemoteOptions {
  /** Its name in origins, errors, `status()` and `save`. Default: where it points. */
  name?: string
  /** The longest that one load or save may take, retries included. Default 10 seconds. */
  timeout?: number | string
  /** How often to try again after a failure that may pass, such as a refused connection or a 503. Default 3. */
  retries?: number
  /** Under `watch`, how often to ask whether anything has changed. Default: 30 s; for Redis and etcd, 5 and 10 s. */
  poll?: number | string
  /** Expand `${...}` in the values. Whoever can write to the store can then read any variable into a setting. */
  interpolate?: boolean
  /** The secret references that its values may hold, as prefixes such as `'aws-sm://shop/'`. Default: none. */
  resolve?: readonly string[]
}

/** What etcd and Redis can keep besides the settings. Both need write access. */
export interface FleetOptions {
  /** How many changes to keep, for `history` and `rollback`. */
  history?: number
  /** Under `watch`, tells the store which revision this process runs, for `instances` and `varve set --confirm`. */
  report?: boolean | ReportOptions
}

export interface ReportOptions {
  /** What to call this process. Default: the host's name. */
  instance?: string
  /** How long its report outlives it. Default 15 seconds. */
  ttl?: number | string
}

/** What the sources that hold one document take. */
export interface RemoteDocumentOptions extends RemoteOptions {
  /** An extension, such as `yaml`. Default: the name's extension, then the content type, then what the text looks like. */
  format?: string
  /** A label that `TextDecoder` knows, for a document that is neither UTF-8 nor UTF-16. */
  encoding?: string
  /** The document need not exist, and `save` creates it. If it vanishes its values go too, with a warning. */
  optional?: boolean
  /** The document need not exist yet, and `save` creates it. If it vanishes that is an error, and its values stay. */
  create?: boolean
}

/** Certificates and keys in PEM form: their content, not their paths. */
export interface TlsOptions {
  /** The authorities to trust, in place of Node's. */
  ca?: string | Uint8Array | readonly (string | Uint8Array)[]
  /** The client's certificate. */
  cert?: string | Uint8Array
  key?: string | Uint8Array
  passphrase?: string
  /** The name that the server's certificate must have, if it is not the host's. */
  servername?: string
}

/** The names of the options that the sources share, to refuse a misspelt one. */
export const REMOTE_OPTIONS = ['name', 'timeout', 'retries', 'poll', 'interpolate', 'resolve']
export const DOCUMENT_OPTIONS = [...REMOTE_OPTIONS, 'format', 'encoding', 'optional', 'create']
export const FLEET_OPTIONS = ['history', 'report']
