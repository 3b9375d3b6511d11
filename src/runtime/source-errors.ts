import { isConfigError } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Source } from '../sources/source.js'
import { describeUserError } from './user-code.js'

/** Thrown into a source that asks for the values beneath it when one of those sources has failed. */
export const NOTHING_BENEATH = new Error('a source beneath this one could not be read')

/** The issues that something thrown by a source stands for. */
export function describeThrow(source: Source, error: unknown, verb = 'read'): readonly Issue[] {
  if (error === NOTHING_BENEATH) return []
  return isConfigError(error) ? error.issues : [complain(source, `could not be ${verb}: ${describeUserError(error)}`)]
}

export function cannotWait(source: Source, loading: Promise<unknown>): Issue[] {
  loading.then(undefined, () => {})
  const issue = complain(source, 'is asynchronous, so loadConfigSync cannot wait for it')
  return [{ ...issue, hint: 'use await loadConfig(...)' }]
}

function complain({ name }: Source, complaint: string): Issue {
  return { code: 'source', path: '', message: `the source ${name} ${complaint}`, origin: { source: name } }
}
