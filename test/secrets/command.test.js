import { commandResolver, fromObject, loadConfig, loadConfigSync } from 'varve'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { createPassStore, hasPass } from '../support/pass.js'
import { rejectionOf, sandbox } from '../support/sandbox.js'

const script = (code) => [process.execPath, '-e', code]

describe.each([
  ['loadConfig', loadConfig],
  ['loadConfigSync', loadConfigSync],
])('under %s', (_name, loader) => {
  const read = async (argv, name, limits) => {
    const sources = [fromObject({ motto: `run://${name}` })]
    return (await loader({ resolvers: { run: commandResolver(argv) }, sources, limits }, { env: {} })).get('motto')
  }
  const reportOf = async (...given) => {
    const { message, issues } = await rejectionOf(read(...given))
    expect(issues).toMatchObject([{ path: 'motto' }])
    expect(message).not.toContain('plum')
    return message
  }

  test('the name is one argument, which no shell sees', async () => {
    const name = `a b; $HOME "*" \`id\` %41`
    expect(await read(['printf', '%s'], name)).toBe(name)
  })

  test.each([
    ['a\\n', 'a'],
    ['a\\r\\n', 'a'],
    [' a \\n\\n', ' a \n'],
    ['a\\nb', 'a\nb'],
  ])('one final line end is dropped from %s', async (printed, text) => {
    expect(await read(['printf', `${printed}%.0s`], 'x')).toBe(text)
  })

  test.each([
    ['a name like an option', ['echo'], '--help', /for an option/],
    ['no name', ['echo'], '', /names no secret/],
    ['a line break', ['echo'], 'a\nb', /control character/],
    ['a command in one text', 'pass show', 'x', /needs a list/],
    ['a missing program', ['no such program'], 'x', /was not found/],
    ['a failure', ['sh', '-c', 'echo plum; echo plum >&2; exit 3'], 'x', /exited with 3/],
    ['a refused login', ['sh', '-c', 'echo plum: not signed in >&2; exit 1'], 'x', /access was refused/],
    ['bytes', ['printf', '\\377%.0s'], 'x', /not UTF-8/],
    ['endless output', ['yes'], 'x', /more than 1 MiB/],
  ])('%s is an issue', async (_case, argv, name, words) => expect(await reportOf(argv, name)).toMatch(words))

  test('a program that hangs is an issue', async () => {
    expect(await reportOf(['sleep'], '60', { resolveTimeout: 100 })).toContain('limits.resolveTimeout')
  })

  describe.runIf(hasPass('the tests with pass'))('with pass', () => {
    let store
    beforeAll(() => {
      store = createPassStore({ 'shop/db': 'plum ü', 'shop/api': '{"key":"fig"}' })
    }, 60_000)
    afterAll(() => store.remove())
    const pass = (env) => [
      'env',
      ...Object.entries({ ...store.env, ...env }).map((pair) => pair.join('=')),
      'pass',
      'show',
    ]

    test('reads a secret, and a part of one', async () => {
      expect(await read(pass(), 'shop/db')).toBe('plum ü')
      expect(await read(pass(), 'shop/api#key')).toBe('fig')
    })

    test('tells a missing secret, a folder and a missing key apart', async () => {
      expect(await reportOf(pass(), 'shop/bd')).toContain('no such secret')
      expect(await reportOf(pass(), 'shop')).toContain('listed a folder')
      const keyless = sandbox({ 'gpg.conf': 'no-autostart' })
      expect(await reportOf(pass({ GNUPGHOME: keyless.cwd }), 'shop/db')).toContain('could not decrypt')
    })
  })
})

test('an abort ends the program', async () => {
  const box = sandbox()
  const controller = new AbortController()
  const resolver = commandResolver(
    script('fs.writeFileSync(process.argv[1], `${process.pid}`); setTimeout(() => {}, 6e4)'),
  )
  const asking = rejectionOf(resolver(`run://${box.path('pid')}`, { signal: controller.signal }))
  await vi.waitFor(() => expect(box.read('pid')).not.toBe(''), 20_000)
  controller.abort()
  await asking
  await vi.waitFor(() => expect(() => process.kill(Number(box.read('pid')), 0)).toThrow(), 20_000)
})
