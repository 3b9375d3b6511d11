import type { Issue, Origin } from './issue.js'

/** How much input is accepted. */
export interface Limits {
  /** Bytes in one source. Default 64 MiB. */
  size: number
  /** Levels of nesting. Default 100. */
  depth: number
  /** Values in one source, once YAML aliases are counted. Default 2,000,000. */
  values: number
  /** Characters in one value after `${...}` is expanded. Default 1 MiB. */
  expansion: number
  /** Milliseconds for which a resolver may take to answer. Default 10,000. */
  resolveTimeout: number
}

export const DEFAULT_LIMITS: Limits = {
  size: 64 * 2 ** 20,
  depth: 100,
  values: 2_000_000,
  expansion: 2 ** 20,
  resolveTimeout: 10_000,
}

const UNITS = { size: 'bytes', depth: 'levels of nesting', values: 'values', expansion: 'characters after expansion' }

/** The issue for input past a limit. `subject` is what was too much, if no `path` says so. */
export function limitIssue(limit: keyof typeof UNITS, limits: Limits, origin?: Origin, subject = 'the source'): Issue {
  return {
    code: 'limit',
    path: '',
    message: `${subject} has more than ${limits[limit]} ${UNITS[limit]}`.trimStart(),
    ...(origin && { origin }),
    hint: `make it smaller, or raise limits.${limit}`,
  }
}
