import { t } from 'varve'
import { describe, expect, test } from 'vitest'
import { issueOf, lines, open, parsePairs as parse, position, read } from './support.js'

describe('JSON', () => {
  test.each(['a.json', 'a.jsonc', 'a.json5'])('%s may have comments and trailing commas', (name) => {
    const text = '// top\n{ "url": "http://x/*y*/,]", /* c */ "list": [1, 2, /* d */ ], // e\n}'
    expect(read(name, text)).toEqual({ url: 'http://x/*y*/,]', list: [1, 2] })
  })

  test('JSON5 has its own numbers, keys and quotes', () => {
    expect(read('a.json5', "{ a: 0x1F, b: -Infinity, 'c': 'it\\'s', d: -.5, e: NaN }")).toEqual({
      a: 31,
      b: -Infinity,
      c: "it's",
      d: -0.5,
      e: Number.NaN,
    })
  })

  test('a long run of comments is no trouble', () => {
    expect(read('a.json5', `${'// note\n'.repeat(50_000)}{ a: 1 }`)).toEqual({ a: 1 })
  })
})

describe('an integer too large for a double', () => {
  test('is found wherever it stands in JSON', () => {
    for (let gap = 0; gap < 40; gap++) {
      const text = `{"a":${'1'.repeat(1 + (gap % 15))},${' '.repeat(gap)}"b":9007199254740993}`
      expect(read('a.json', text).b).toBe(9007199254740993n)
    }
  })

  test.each([
    [
      'a.json',
      '{"big":-9007199254740993,"safe":9007199254740991,"text":"12345678901234567890","real":0.12345678901234567}',
    ],
    [
      'a.json5',
      "{big: -0x20000000000001, safe: 9007199254740991, text: '12345678901234567890', real: .12345678901234567}",
    ],
    [
      'a.yaml',
      lines(
        'big: -9007199254740993',
        'safe: 9007199254740991',
        'text: "12345678901234567890"',
        'real: 0.12345678901234567',
      ),
    ],
    [
      'a.toml',
      lines(
        'big = -9007199254740993',
        'safe = 9007199254740991',
        'text = "12345678901234567890"',
        'real = 0.12345678901234567',
      ),
    ],
  ])('is a bigint in %s', (name, text) => {
    const real = Number('0.12345678901234567')
    expect(read(name, text)).toEqual({
      big: -9007199254740993n,
      safe: 9007199254740991,
      text: '12345678901234567890',
      real,
    })
  })
})

describe('YAML', () => {
  test('is 1.2: no, on and dates are text', () => {
    expect(read('a.yml', lines('a: no', 'on: off', 'b: 2024-03-05', 'c: 12:30'))).toEqual({
      a: 'no',
      on: 'off',
      b: '2024-03-05',
      c: '12:30',
    })
  })

  test('keys stay as written', () => {
    expect(read('a.yaml', lines('007: a', '1.10: b', '1.1: c', 'True: d', '~: e'))).toEqual({
      '007': 'a',
      '1.10': 'b',
      1.1: 'c',
      True: 'd',
      '~': 'e',
    })
  })

  test('merge keys bring what a mapping lacks', () => {
    const text = lines('a: &a {x: 1, y: 1}', 'b: &b {y: 2, z: 2}', 'c:', '  x: 0', '  <<: [*a, *b]')
    expect(read('a.yaml', text).c).toEqual({ x: 0, y: 1, z: 2 })
  })

  test('documents merge in order, markers included, and leave an alias alone', () => {
    const first = lines('db: &db {host: a, port: 1}', 'copy: *db', 'list: [1]', 'map: {old: 1}')
    const last = lines('db: {port: 2}', 'list: {$append: [2]}', 'map: {$replace: {new: 1}}')
    expect(read('a.yaml', `${first}---\n# nothing\n---\n${last}`)).toEqual({
      db: { host: 'a', port: 2 },
      copy: { host: 'a', port: 1 },
      list: [1, 2],
      map: { new: 1 },
    })
  })
})

describe('TOML', () => {
  test('a date with an offset is an instant, and a local one is text', () => {
    const text = lines(
      'at = 1979-05-27T00:32:00-07:00',
      'day = 1979-05-27',
      'times = [07:32, 1979-05-27 07:32:00.123456]',
    )
    expect(read('a.toml', text)).toStrictEqual({
      at: new Date('1979-05-27T07:32:00Z'),
      day: '1979-05-27',
      times: ['07:32', '1979-05-27 07:32:00.123456'],
    })
  })
})

describe('.env', () => {
  test.each([
    ['A=fig#42', 'fig#42'],
    ['A=#fff', '#fff'],
    ['A=fig #42', 'fig'],
    ['  export A = two words  ', 'two words'],
    ['A: colon', 'colon'],
    ['A=lime$tree-9', 'lime$tree-9'],
    ['A=a=b==', 'a=b=='],
    ["A=it's", "it's"],
    ['A=" x # y "# note', ' x # y '],
    ['A="one\ntwo"', 'one\ntwo'],
    ['A="one\\ntwo \\"q\\" \\\\ \\u00e9"', 'one\ntwo "q" \\ é'],
    ['A="C:\\temp\\users"', 'C:\\temp\\users'],
    ["A='one\\n\ntwo'", 'one\\n\ntwo'],
    ['A=`"\'#`', '"\'#'],
    ['B=b\nA="${B}-${C:-c}"', 'b-c'],
    ["B=b\nA='${B} $${B}'", '${B} $${B}'],
    ['B=b\nA="\\${B} $${B}"', '${B} ${B}'],
    ['A=1\nA=2', '2'],
    ['A=1\nexport A\nPASSED_THROUGH', '1'],
  ])('%j', (text, value) => {
    expect(read('.env', text).A).toBe(value)
  })

  test.each(['.env.local', 'app.env', 'app.env.production'])('%s is one by its name', (name) => {
    expect(read(name, 'A=1\nB="${A}2"').B).toBe('12')
  })
})

describe('INI', () => {
  test('sections nest at dots and may be opened again', () => {
    const text = lines(
      'top = 1',
      '[a.b]',
      'x = 1',
      '[remote "my.host"]',
      'url: http://h?q=1',
      '[ a ] ; note',
      'y=2',
      '[empty]',
    )
    expect(read('a.ini', text)).toEqual({
      top: '1',
      a: { b: { x: '1' }, y: '2' },
      remote: { 'my.host': { url: 'http://h?q=1' } },
      empty: {},
    })
  })

  test.each([
    ['a = fig#42;x', 'fig#42;x'],
    ['a = fig ; note', 'fig'],
    ['a = fig # note', 'fig'],
    ['a = #fff', '#fff'],
    ['a = ; note', ''],
    ['a = `[%(NAME)s] `', '[%(NAME)s] '],
    ['a = ${NAME}', '${NAME}'],
    ['a = "Shop" <mail@example.com>', '"Shop" <mail@example.com>'],
    ['a = "one\ntwo" ; note', 'one\ntwo'],
    ['a =\n  one\n  two', 'one\ntwo'],
    ['a', 'true'],
    ['a[] = 1\na[] = "2"', ['1', '2']],
    ['"a" = C:\\new', 'C:\\new'],
  ])('%j', (text, value) => {
    expect(read('a.ini', text)).toEqual({ a: value })
  })

  test('its text becomes the declared type', () => {
    const schema = { db: { port: t.port(), tls: t.boolean(), zones: t.list(t.string()) } }
    expect(read('a.ini', lines('[db]', 'port = 5432', 'tls = on', 'zones = a, b'), { schema })).toEqual({
      db: { port: 5432, tls: true, zones: ['a', 'b'] },
    })
  })
})

describe('every format', () => {
  test.each([
    ['a.json', '// nothing'],
    ['a.json5', '/* nothing */'],
    ['a.yaml', '# nothing\n---\n'],
    ['a.toml', '# nothing'],
    ['a.ini', '; nothing'],
    ['.env', '# nothing'],
    ['.apprc', '# nothing'],
  ])('an empty or comment-only %s is an empty layer', (name, comment) => {
    for (const text of ['', ' \n', '\uFEFF', comment]) expect(read(name, text)).toEqual({})
  })

  test.each([
    ['a.json', '{"version": 4.10, "code": 1e3, "flag": true}', '1e3'],
    ['a.yaml', lines('code: &c 007', 'version: 4.10', 'flag: true'), '007'],
    ['a.yaml', lines('x: &c 007', 'code: *c', 'version: 4.10', 'flag: true'), '007'],
    ['a.toml', lines('version = 4.10', 'code = 0x07', 'flag = true'), '0x07'],
  ])('a string field gets a number as %s spells it', (name, text, code) => {
    const schema = { version: t.string(), code: t.string(), flag: t.string() }
    expect(read(name, text, { schema })).toEqual({ version: '4.10', code, flag: 'true' })
  })

  test.each([
    ['a.json', '{"__proto__": {"hit": 1}, "constructor": {"prototype": {"hit": 1}}}'],
    ['a.json5', '{__proto__: {hit: 1}, constructor: {prototype: {hit: 1}}}'],
    ['a.yaml', lines('a: &a {__proto__: {hit: 1}}', '<<: *a', '---', '__proto__: {hit: 1}')],
    ['a.toml', lines('day = 2024-01-01', '[__proto__]', 'hit = 1', '[constructor.prototype]', 'hit = 1')],
    ['a.ini', lines('[__proto__]', 'hit = 1', '[constructor.prototype]', 'hit = 1')],
    ['.env', lines('__proto__={"hit":1}', 'constructor=1')],
  ])('%s reaches no prototype', (name, text) => {
    const config = open(name, text).load()
    config.explain(['__proto__', 'hit'])
    expect(config.values.hit).toBeUndefined()
    expect({}.hit).toBeUndefined()
  })
})

describe('positions', () => {
  test.each([
    [
      'a.json',
      lines('{', '  "db": {', '    "port": 1, "list": [1,', '      {"x": "😀", "y": 2}]', '  }', '}'),
      '3:13',
      '4:24',
    ],
    ['a.json5', lines('// c', '{ db: { port: 1,', "  list: [1, { 'y': 2 }] } }"), '2:15', '3:20'],
    ['a.yaml', lines('db:', '  port: !!int "1"', '  list:', '  - |', '    - text', '  - y: 2'), '2:15', '6:8'],
    ['a.yaml', lines('base: &b', '  port: 1', 'db:', '  <<: *b', '---', 'db: {list: [1, {y: 2}]}'), '2:9', '6:20'],
    ['a.toml', lines('db.port = 1', '[[db.list]]', '[[db.list]]', '  y = 2'), '1:11', '4:7'],
    ['a.ini', lines('[db]', 'port = 1', '[db.list.1]', 'y="2"'), '2:8', '4:3'],
  ])('in %s', (name, text, port, nested) => {
    for (const lineEnd of ['\n', '\r\n', '\r']) {
      const config = open(name, `\uFEFF${text.replaceAll('\n', lineEnd)}`).load()
      expect(position(config.explain('db.port').origin)).toBe(port)
      expect(position(config.explain('db.list.1.y').origin)).toBe(nested)
    }
  })

  test('in .env', () => {
    const config = open('.env', lines('A="one', 'two"', 'export B=2')).load()
    expect(config.explain('B').origin).toMatchObject({ file: '.env', line: 3, column: 10 })
  })

  test('an unknown key is placed at its name', () => {
    expect(issueOf('a.yaml', lines('db:', '  prot: 1'), { schema: { db: { port: 1 } }, unknown: 'error' }).at).toBe(
      '2:3',
    )
  })
})

describe('a file whose name tells no format', () => {
  test.each([
    ['// c\n{"a": 1}', { a: 1 }],
    ['{a: 1}', { a: 1 }],
    ['# c\na: b=c', { a: 'b=c' }],
    ['---\na: 1', { a: 1 }],
    ['[a]\nb = [1]', { a: { b: [1] } }],
    ['; c\n[a]\nb = text', { a: { b: 'text' } }],
    ['//host/:_auth=x\n@scope:registry=http://host', { '//host/:_auth': 'x', '@scope:registry': 'http://host' }],
    ['export A=1', { A: '1' }],
  ])('%j', (text, values) => {
    expect(read('.apprc', text)).toEqual(values)
  })

  test('broken TOML is not taken for INI', () => {
    expect(issueOf('.apprc', 'a = ["x", \nb = 1').message).toContain('not valid TOML')
  })

  test('an unknown format lists the known ones', () => {
    expect(issueOf('a.conf', 'a', { file: { format: 'hcl' } }).hint).toContain('json, jsonc, json5, yaml')
  })
})

describe('a custom parser', () => {
  test('gets decoded text with plain line ends, and comes before a built-in format', () => {
    const bytes = Buffer.from('\uFEFFa é\r\nb 2\r\n', 'utf16le')
    expect(read('a.pairs', bytes, { parsers: { '.pairs': { parse } } })).toEqual({ a: 'é', b: '2' })
    expect(read('a.ini', bytes, { parsers: { ini: { parse } } })).toEqual({ a: 'é', b: '2' })
  })

  test('gives its position, but never its message', () => {
    const fail = (text) => {
      throw Object.assign(new Error(`bad line: ${text}`), { line: 1, column: 7 })
    }
    const issue = issueOf('a.pairs', 'token tangerine-41', { parsers: { pairs: { parse: fail } } })
    expect(issue).toMatchObject({ code: 'syntax', at: '1:7' })
    expect(issue.report).not.toContain('tangerine')
  })

  test('must be synchronous', () => {
    expect(issueOf('a.pairs', 'a 1', { parsers: { pairs: { parse: async () => ({}) } } }).message).toContain('promise')
  })
})

describe('start-up', () => {
  test.each([
    ['a.json', '{"a": 1}', []],
    ['a.json', '// c\n{"a": 1,}', ['formats-json-scan']],
    ['.env', 'A=1', ['formats-env-read']],
    ['a.yaml', 'a: 1', ['formats-yaml-read']],
    ['a.toml', 'a = 1', ['formats-toml-read', 'smol-toml']],
  ])('%s %j loads only %j', (name, text, expected) => {
    const { box } = open(name, text)
    const script = `const { fromFile, loadConfigSync } = require('varve')
      loadConfigSync({ sources: [fromFile('${name}')] })
      console.log(Object.keys(require.cache).join('\\n'))`
    const files = box.link().node(['-e', script]).stdout
    const found = [
      ...files.matchAll(/\/(formats-[\w-]+|shared-(?!start)[\w-]+)\.cjs$|node_modules\/(?:@[\w-]+\/)?([\w-]+)/gm),
    ]
    expect(found.map(([, file, library]) => file ?? library)).toEqual(expected)
  })
})
