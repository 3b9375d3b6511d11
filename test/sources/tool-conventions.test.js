import { mkdirSync } from 'node:fs'
import { cosmiconfig } from 'cosmiconfig'
import { loadConfig, t, toolConventions } from 'varve'
import { expect, test } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'

const schema = { width: 80, a: 0, b: 0, c: 0, d: 0, cache: t.path({ optional: true }) }

function load(box, { env, ...more } = {}) {
  const cwd = box.path('home/app/src')
  mkdirSync(cwd, { recursive: true })
  const home = { HOME: box.path('home'), USERPROFILE: box.path('home'), XDG_CONFIG_HOME: box.path('xdg') }
  const definition = { name: 'tidy', schema, sources: toolConventions() }
  return loadConfig(definition, box.options({ cwd, env: { ...home, ...env }, ...more }))
}

test("the order is the user's file, the project's, --config, variables and flags", async () => {
  const box = sandbox({
    'xdg/tidy/config.toml': 'width = 1\na = 1',
    'home/app/.tidyrc': 'a: 2\nb: 2\ncache: .cache',
    'ci.json': { b: 3, c: 3 },
  })
  const config = await load(box, {
    env: { TIDY_C: '4', TIDY_D: '4' },
    argv: ['--config', box.path('ci.json'), '--d=5', 'x'],
  })
  expect(config.values).toEqual({ width: 1, a: 2, b: 3, c: 4, d: 5, cache: box.path('home/app/.cache') })
  expect(config.args).toEqual(['x'])
})

test("the host project's settings, and what lies above the home folder, are not read", async () => {
  const box = sandbox({
    'home/app/src/config/default.yaml': 'width: 1',
    'home/app/src/config/custom-environment-variables.json': { width: 'COLUMNS' },
    'home/app/src/.env': 'TIDY_WIDTH=2',
    'home/app/package.json': '{ broken',
    '.tidyrc': 'width: 3',
  })
  const config = await load(box, { env: { COLUMNS: '4' } })
  expect([config.values.width, config.warnings]).toEqual([80, []])
})

const CONTENTS = {
  'package.json': (width) => ({ name: 'app', tidy: { width } }),
  '.tidyrc': (width) => `width: ${width}`,
  '.tidyrc.json': (width) => ({ width }),
  '.tidyrc.yml': (width) => `width: ${width}`,
  '.tidyrc.cjs': (width) => `module.exports = { width: ${width} }`,
  '.config/tidyrc': (width) => ({ width }),
  '.config/tidyrc.yaml': (width) => `width: ${width}`,
  'tidy.config.js': (width) => `module.exports = { width: ${width} }`,
  'tidy.config.mjs': (width) => `export default { width: ${width} }`,
}

test.each(Object.keys(CONTENTS))('with %s and all that follow it, it finds what cosmiconfig finds', async (first) => {
  const names = Object.keys(CONTENTS).slice(Object.keys(CONTENTS).indexOf(first))
  const box = sandbox({
    ...Object.fromEntries(names.map((name, index) => [`home/app/${name}`, CONTENTS[name](index + 1)])),
    'home/app/src/package.json': { devDependencies: { tidy: '1' } },
    'home/app/src/.tidyrc.yaml': '\n',
    'home/.tidyrc': 'a: 1',
  })
  const config = await load(box)
  const theirs = await cosmiconfig('tidy', { stopDir: box.path('home') }).search(box.path('home/app/src'))
  expect(config.explain('width').origin.file).toBe(theirs.filepath)
  expect(config.values).toMatchObject({ width: theirs.config.width, a: 0 })
  expect(config.warnings.map(({ origin }) => origin.file)).toEqual(
    names.slice(1).map((name) => box.path(`home/app/${name}`)),
  )
})

test("a save makes the user's file, and goes to the project's when told to", async () => {
  const box = sandbox({ 'home/app/package.json': '{ "name": "app", "tidy": { "a": 1 } }' })
  const config = await load(box)
  await config.save({ width: 100 })
  await config.save({ a: 2 }, { to: 'project' })
  expect(box.read('xdg/tidy/config.yaml')).toBe('width: 100\n')
  expect(box.read('home/app/package.json')).toBe('{ "name": "app", "tidy": { "a": 2 } }')
})

test('a project without a file is given one, and a reload finds a nearer one', async () => {
  const box = sandbox()
  const config = await load(box)
  await config.save({ a: 1 }, { to: 'project' })
  expect(box.read('home/app/src/.tidyrc.yaml')).toBe('a: 1\n')
  box.write('home/app/src/.tidyrc', 'a: 2')
  await config.reload()
  expect(config.values.a).toBe(2)
})

test.runIf(process.platform === 'linux')('without an absolute XDG_CONFIG_HOME the folder is ~/.config', async () => {
  const box = sandbox({ 'home/.config/tidy/config': 'width: 1' })
  expect((await load(box, { env: { XDG_CONFIG_HOME: 'relative' }, name: '@shop/tidy' })).values.width).toBe(1)
})

test('a tool without a name, a broken file and a save to code are refused', async () => {
  expect((await rejectionOf(load(sandbox(), { name: '' }))).message).toContain("needs the tool's name")
  const broken = await rejectionOf(load(sandbox({ 'home/app/package.json': '{ "tidy": {' })))
  expect(broken.issues).toMatchObject([{ code: 'syntax' }])
  const config = await load(sandbox({ 'home/app/.tidyrc.cjs': 'module.exports = {}' }))
  expect((await rejectionOf(config.save({ a: 1 }, { to: 'project' }))).message).toContain('is code')
})
