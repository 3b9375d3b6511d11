import { inspect } from 'node:util'
import { expect } from 'vitest'

export const MARKER = 'zq7Xmarker9Kv'

export function expectHidden(...outputs) {
  const options = { depth: 20, showHidden: true, maxStringLength: null, maxArrayLength: null }
  // A piece of it is a leak too.
  expect(outputs.map((output) => inspect(output, options)).join('\n')).not.toMatch(/zq7X|marker9/i)
}
