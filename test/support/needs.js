// What some tests need from the machine. No test is skipped in silence.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'

/** Real applications' files and the formats' public suites, which are not part of the project. */
export const corpus = resolve(process.env.VARVE_CORPUS || 'no-corpus')

/** For what CI installs: its absence is an error there, and elsewhere a line that says so. */
export function required(isThere, tests, reason) {
  if (!isThere && process.env.CI === 'true') throw new Error(`Cannot run ${tests}: ${reason}`)
  return optional(isThere, tests, reason)
}

/** For what even CI may lack. */
export function optional(isThere, tests, reason) {
  // Not the console, since some reporters drop what a passing file has logged.
  if (!isThere) process.stderr.write(`Skipping ${tests}: ${reason}\n`)
  return Boolean(isThere)
}

export function hasCorpus(tests) {
  if (process.env.VARVE_CORPUS && !existsSync(corpus)) throw new Error(`VARVE_CORPUS is ${corpus}, which is not there`)
  return optional(process.env.VARVE_CORPUS, tests, 'VARVE_CORPUS does not name its folder')
}
