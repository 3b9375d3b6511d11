import { conventions, t } from 'varve'
import { expect, test } from 'vitest'
import { issueOf, loadFiles } from '../support/load.js'

test.each([
  [{ secrets: 'pin' }, 'the option secrets must be a list'],
  [{ limits: { size: '1MB' } }, 'the option limits.size must be a number'],
  [{ limits: { dpeth: 5 } }, 'limits has no option dpeth'],
  [{ check: () => ['too few'] }, 'check must return a list of { path, message }'],
])('%o is the fault of the definition', (definition, message) => {
  expect(issueOf(() => loadFiles(definition, {}))).toMatchObject({ code: 'schema', message })
})

test('conventions refuses a misspelt option', () => {
  expect(issueOf(() => conventions({ flag: {} })).hint).toBe('Did you mean flags?')
})

test('a new key of a map, after one underscore, is answered with two', () => {
  const schema = { limits: t.map(t.int(), { default: {} }) }
  const { warnings } = loadFiles({ name: 'shop', schema }, {}, { env: { SHOP_LIMITS_US: '1' } })
  expect(warnings).toMatchObject([{ hint: 'Did you mean SHOP_LIMITS__US?' }])
})

test('the help leaves out the conventional --config where a setting has that name', () => {
  expect(loadFiles({ schema: { config: 'x' } }, {}, { argv: [] }).help()).not.toContain('--config <path>')
})
