import type { Issue } from './issue.js'
import * as text from './text.js'

/** Everything that is wrong with a configuration. Its message is the report for people; `issues` is the same as data. */
export class ConfigError extends Error {
  declare readonly issues: readonly Issue[]
  /** What was also noticed, such as a misspelt variable, which may be the cause. */
  declare readonly warnings: readonly Issue[]

  constructor(issues: readonly Issue[], options: { name?: string; warnings?: readonly Issue[] } = {}) {
    super(text.formatReport(issues, options))
    // Not enumerable, or Node would print every issue a second time below an uncaught error.
    Object.defineProperties(this, {
      name: { value: 'ConfigError', writable: true, configurable: true },
      issues: { value: issues },
      warnings: { value: options.warnings ?? [] },
    })
  }

  toJSON(): { name: string; message: string; issues: readonly Issue[]; warnings: readonly Issue[] } {
    return { name: this.name, message: this.message, issues: this.issues, warnings: this.warnings }
  }
}

/** An error of one issue. */
export function failure(issue: Omit<Issue, 'path'> & { path?: string }): ConfigError {
  return new ConfigError([{ path: '', ...issue }])
}

/** Goes by name, since the command may meet a definition that imports another copy of Varve. */
export function isConfigError(error: unknown): error is ConfigError {
  return (error as Error | undefined)?.name === 'ConfigError' && Array.isArray((error as ConfigError).issues)
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error)
}
