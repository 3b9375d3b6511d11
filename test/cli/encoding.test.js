import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

const latin = (text) => Buffer.from(text, 'latin1')
const ENCODING = ['--encoding', 'windows-1252']

test("--encoding reaches -f and the conventions' files, and the error advises it", () => {
  const box = sandbox({ 'old.ini': latin('city=Köln\n'), 'config/default.yaml': latin('city: Zürich\n') })
  expect(box.varve(['get', 'city', '-f', 'old.ini']).stderr).toContain('--encoding')
  expect(box.varve(['get', 'city', '-f', 'old.ini', ...ENCODING]).stdout).toBe('Köln\n')
  expect(box.varve(['get', 'city', ...ENCODING]).stdout).toBe('Zürich\n')
})

test('a file in UTF-8 beside it is still read as that', () => {
  const box = sandbox({ 'config/default.yaml': latin('city: Zürich\n'), 'config/local.yaml': 'street: Löwenstraße\n' })
  const { stdout } = box.varve(['print', '--format', 'json', ...ENCODING])
  expect(JSON.parse(stdout)).toEqual({ city: 'Zürich', street: 'Löwenstraße' })
})

test('a save keeps the encoding', () => {
  const box = sandbox({ 'old.ini': latin('; Größe\ncity=Köln\n') })
  expect(box.varve(['set', 'city', 'Fürth', '-f', 'old.ini', ...ENCODING]).status).toBe(0)
  expect(readFileSync(box.path('old.ini'))).toEqual(latin('; Größe\ncity=Fürth\n'))
})

test('an unknown label is bad usage', () => {
  expect(sandbox().varve(['print', '--encoding', 'ansi'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('TextDecoder'),
  })
})

test('init takes it too, and reads the comments in any encoding', () => {
  const box = sandbox({
    'config/default.yaml': latin('city: Zürich # Größte Stadt\n'),
    '.env.example': Buffer.from('\uFEFF# Straße\r\nSTREET=a\r\n', 'utf16le'),
  })
  expect(box.varve(['init', '--def', 'made.mjs', ...ENCODING]).status).toBe(0)
  expect(box.read('made.mjs')).toContain("{ default: 'Zürich', doc: 'Größte Stadt' }")
  expect(box.read('made.mjs')).toContain("doc: 'Straße'")
})
