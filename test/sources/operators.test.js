// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are references
import { spawnSync } from 'node:child_process'
import { fromFile, loadConfigSync } from 'varve'
import { expect, test } from 'vitest'
import { errorOf, sandbox } from '../support/sandbox.js'

const env = { SET: 'yes', EMPTY: '', API_TOKEN: 'tangerine-41' }

function load(values) {
  const box = sandbox({ 'a.json': values })
  return loadConfigSync({ sources: fromFile('a.json', { interpolate: true }) }, box.options({ env }))
}

const OPERATORS = ['-', ':-', '+', ':+', '?', ':?', '=', ':=']

test.skipIf(process.platform === 'win32').each(OPERATORS)('%s means what it does to sh', (operator) => {
  for (const name of ['SET', 'EMPTY', 'UNSET']) {
    for (const word of ['', 'a b', '<${SET}>']) {
      const value = `[\${${name}${operator}${word}}]`
      const shell = spawnSync('/bin/sh', ['-c', `printf %s "${value}"`], { env, encoding: 'utf8' })
      if (shell.status === 0) expect(load({ value }).values.value, value).toBe(shell.stdout)
      else expect(errorOf(() => load({ value })).issues[0].code, value).toBe('reference')
    }
  }
})

test('a name with a hyphen is still a key', () => {
  const { values } = load({ 'db-host': 'h', 'EU-WEST': 'w', a: '${db-host} ${EU-WEST} ${EU-WEST:-x} ${db-port:-1}' })
  expect(values.a).toBe('h w w 1')
  expect(errorOf(() => load({ a: '${db-host}' })).issues[0].message).toContain('${db-host}, which is neither')
})

test.each([
  ['${HOST:?ask the team}', 'needs ${HOST}, which is not set: ask the team'],
  ['${EMPTY:?}', 'needs ${EMPTY}, which is empty'],
  ['${HOST:?not ${API_TOKEN}}', 'needs ${HOST}, which is not set'],
  ['${SET:tangerine}', 'has a fallback in the manner of another tool'],
  ['${SET%.txt}', "uses a shell's way to cut or change a value"],
  ['${SET:0:2}', "uses a shell's way to cut or change a value"],
  ['${env:SET}', 'has a prefix in a reference'],
  ['${{ secrets.A }}', 'has a ${{ ... }}, which the tool that it is meant for has not filled in'],
  ['${A_${SET}}', "has a $ inside a reference's name"],
])('%s %s', (value, message) => {
  const error = errorOf(() => load({ value }))
  expect(error.issues[0].message).toBe(message)
  expect(error.message).not.toContain('tangerine')
})

test('what looks like an operator inside a password is not shown', () => {
  expect(errorOf(() => load({ password: 'a${PLUM?tangerine}b' })).message).not.toMatch(/PLUM|tangerine/)
})
