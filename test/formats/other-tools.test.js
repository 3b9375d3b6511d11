// Files as other tools write and read them: each is read rightly, warned of, or refused with its true cause.
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { issueOf, lines, open, position, read, saved } from './support.js'

describe('a .json file may be JSON5, as node-config reads it', () => {
  test('it loads, with positions', () => {
    const config = open('default.json', "{ db: { host: 'a',\n port: 0x10, note: 'it\\'s' } }").load()
    expect(config.values).toEqual({ db: { host: 'a', port: 16, note: "it's" } })
    expect(position(config.explain('db.port').origin)).toBe('2:8')
  })

  test('a no-break space is a space', () => {
    expect(read('a.json', '{"a":\u00A01}')).toEqual({ a: 1 })
  })

  test('a save keeps its style', async () => {
    expect(await saved('a.json', "{ host: 'a' }", { user: 'b' })).toContain("{ host: 'a', user: 'b'")
  })

  test.each([
    ["{ a: 'x'\n b: 2 }", '1:9', 'a comma is missing'],
    ["{ a: '\\d+' }", '1:7', 'bad escape'],
    ['{ "a": "\\d+" }', '1:9', 'bad escape'],
  ])('%j is refused for its real mistake', (text, at, cause) => {
    expect(issueOf('a.json', text)).toMatchObject({ at, message: expect.stringContaining(cause) })
  })
})

describe('a .env file', () => {
  test.each([
    ['declare -x A="b c"\ndeclare -x OLDPWD', 'b c'],
    ['; as systemd comments\nA=b', 'b'],
    ['export A="b";', 'b'],
    ["A='it'\\''s' # sh", "it's"],
    [`A='it'"'"'s'`, "it's"],
    ["A='Let\\'s go'", "Let's go"],
    ["A='C:\\dir\\'", 'C:\\dir\\'],
  ])('%j gives %j', (text, A) => {
    expect(read('.env', text)).toEqual({ A })
  })

  test.each([
    ['set A=hush', 'cmd or PowerShell'],
    ['$env:A = "hush"', 'cmd or PowerShell'],
    ['ENV A=hush', 'Dockerfile'],
    ['- A=hush', 'YAML list'],
    ['[hush]', 'section'],
    ['// hush', '// does not start a comment'],
    ['A+=hush', 'only a plain ='],
    ['source hush.env', 'is a command'],
    ['A=one\\\nhush hush', 'does not continue a line'],
  ])('%j is refused: %s', (text, cause) => {
    const issue = issueOf('.env', text)
    expect(issue.message).toContain(cause)
    expect(issue.report).not.toContain('hush')
  })
})

test.each([
  ['a.json', '<!DOCTYPE html>\n<title>hush</title>', 'a web page'],
  ['a.yaml', '<html><body>hush</body></html>', 'a web page'],
  ['a.ini', '<?xml version="1.0"?>\n<hush/>', 'XML'],
  ['a.yaml', '$ANSIBLE_VAULT;1.1;AES256\n3131', 'Ansible Vault'],
  ['a.toml', 'version https://git-lfs.github.com/spec/v1\noid sha256:1', 'Git LFS'],
  ['a.json', '../shared/hush.json', 'symbolic link'],
  ['a.yaml', lines('a: 1', '{{- if .Values.hush }}', 'b: 2', '{{- end }}'), 'template'],
  ['a.yaml', Buffer.from('\0GITCRYPT\0hush'), 'git-crypt'],
  ['a.json', gzipSync('{}'), 'gzip'],
])('%s that is something else is named (%#)', (name, text, cause) => {
  const issue = issueOf(name, text)
  expect(issue.message).toContain(cause)
  expect(issue.report).not.toContain('hush')
})
