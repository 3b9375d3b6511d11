import { describe, expect, test } from 'vitest'
import { issueOf, lines, open } from './support.js'

describe('a syntax error gives the place and the cause, and never the text', () => {
  test.each([
    ['a.json', '{"a": "hush"\n "b": 2}', '1:13', 'a comma is missing'],
    ['a.json', '{"a": hush}', '1:7', 'no number, true, false or null'],
    ['a.json', '{1: "hush"}', '1:2', 'a key in double quotes'],
    ['a.json', '{"hush" 1}', '1:8', 'a colon is missing'],
    ['a.json', '{"a": "hush,\n"b": "x"}', '1:7', 'not closed'],
    ['a.json', '{"a": "hush\nmore"}', '1:7', 'not closed'],
    ['a.json', '{"a": "C:\\hush"}', '1:10', 'bad escape'],
    ['a.json', '{"a": ["hush",,]}', '1:15', 'a comma too many'],
    ['a.json', '{"hush": [,]}', '1:11', 'a comma too many'],
    ['a.json', '{"hush": , "b": 1}', '1:10', 'a value is missing'],
    ['a.json', '{"a": {"b": "hush"}\n', '1:20', 'ends too soon'],
    ['a.json', '{"a": "hush"}}', '1:14', 'more after'],
    ['a.json', '{"a": 1 /* hush }', '1:9', 'comment is not closed'],
    ['a.json', '{\n # hush\n}', '2:2', '# does not start a comment'],
    ['a.json', '{"a": “hush”}', '1:7', 'typographic quote'],
    ['a.json', '{"a":\u200B"hush"}', '1:6', 'U+200B'],
    ['a.json', '```json\n{"a": "hush"}\n```', '1:1', 'Markdown'],
    ['a.json5', '{a: hush}', '1:5', 'not valid JSON5'],
    ['a.json5', '{hush: . }', '1:8', 'a number is malformed'],
    ['a.yaml', 'a:\n\tb: hush', '2:1', 'a tab'],
    ['a.yaml', 'a: hush\na: 2', '2:1', 'written twice'],
    ['a.yaml', 'a: *hush', '1:5', 'no anchor'],
    ['a.yaml', 'a: !hush', '1:4', 'tag (!) is not supported'],
    ['a.yaml', 'a: !!int hush', '1:4', 'does not fit its tag'],
    ['a.yaml', 'a: hush: 1', '1:8', 'out of place'],
    ['a.yaml', 'a: {{ hush }}', '1:5', 'a key is a list or a mapping'],
    ['a.yaml', 'a: "C:\\hush"', '1:8', 'bad escape'],
    ['a.yaml', 'a:\n\u00A0\u00A0b: hush', '2:1', 'U+00A0'],
    ['a.yaml', 'a:\n  b:\u00A0hush', '2:5', 'U+00A0'],
    ['a.yaml', 'a:\u00A0hush\nb: 1', '1:3', 'U+00A0'],
    ['a.yaml', lines('a: 1', '<<<<<<< HEAD', 'b: hush', '=======', '>>>>>>> other'), '2:1', 'merge conflict'],
    ['a.toml', 'a = hush', '1:5', 'no number, date'],
    ['a.toml', 'a = "hush"\na = 1', '2:1', 'defined twice'],
    ['a.toml', 'a = "hush\nb = 1', '1:10', 'not closed'],
    ['a.toml', 'hush: 1', '1:5', 'a key is malformed'],
    ['a.toml', 'a = "hush"\nb = 2021-02-30', '2:5', 'no valid date'],
    ['a.ini', '[hush', '1:1', 'section header'],
    ['a.ini', 'a = 1\nhush hush', '2:1', 'no setting'],
    ['a.ini', 'a = "hush\nb = "x"', '1:5', 'not closed'],
    ['a.ini', 'a = hush\n[a]', '2:1', 'used for two'],
    ['.env', 'A=1\n  hush hush', '2:3', 'no assignment'],
    ['.env', 'A="hush', '1:3', 'not closed'],
    ['.env', 'A="hush\nB="x"', '1:3', 'after its closing quote'],
  ])('%s %j', (name, text, at, cause) => {
    const issue = issueOf(name, text)
    expect(issue).toMatchObject({ code: 'syntax', at, message: expect.stringContaining(cause), origin: { file: name } })
    expect(issue.report).not.toContain('hush')
  })
})

test.each([
  ['a.json', '[1]', 'a list'],
  ['a.json', 'null', 'a single value'],
  ['a.yaml', '- a', 'a list'],
  ['a.yaml', 'a: 1\n---\n- a', 'a list'],
  ['a.yaml', 'port:80', 'a single value'],
])('the top level of %s %j is %s', (name, text, kind) => {
  expect(issueOf(name, text).message).toContain(`the top level is ${kind}`)
})

test.each([
  ['a.json', '{"db": {\n"port": 1,\n"port": 2}}'],
  ['a.ini', '[db]\nport = 1\nport = 2'],
  ['a.env', '\nport=1\nport=2'],
])('varve check finds a key that %s has twice', (name, text) => {
  const { stdout, stderr } = open(name, text).box.varve(['check', '-f', name])
  expect(stdout + stderr).toMatch(/port\s+is written more than once, so the value on line 2 has no effect/)
})
