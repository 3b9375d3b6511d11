import { execFileSync, spawnSync } from 'node:child_process'
import { chmodSync, linkSync, readdirSync, statSync } from 'node:fs'
import { fromFile, loadConfig } from 'varve'
import { describe, expect, test } from 'vitest'
import { optional, required } from '../support/needs.js'
import { sandbox } from '../support/sandbox.js'

const hasAcls = required(!spawnSync('setfacl', ['--version']).error, 'the tests of ACLs', 'there is no setfacl')
const canMount = optional(
  spawnSync('unshare', ['-m', 'mount', '-t', 'tmpfs', 'tmpfs', import.meta.dirname]).status === 0,
  'the test of create on a full disk',
  'it needs `unshare -m`',
)

/** Saves one change to app.yaml, and gives the warnings. */
async function save(box, options) {
  const warnings = []
  const onWarning = ({ message, hint }) => warnings.push(`${message}. ${hint}`)
  const config = await loadConfig({ sources: fromFile('app.yaml', options) }, box.options({ onWarning }))
  await config.save({ a: 2 })
  expect(box.read('app.yaml')).toBe('a: 2\n')
  return warnings
}

describe('a second hard link', () => {
  function linked(name = 'app.yaml', text = 'a: 1000\n') {
    const box = sandbox({ [name]: text })
    linkSync(box.path(name), box.path('twin'))
    return box
  }

  test('is a warning that names the way to keep it', async () => {
    expect(await save(linked())).toEqual([expect.stringMatching(/hard links keep the old content.*inPlace/)])
  })

  test('gets the new content with inPlace', async () => {
    const box = linked()
    expect(await save(box, { inPlace: true })).toEqual([])
    expect(box.read('twin')).toBe('a: 2\n')
    expect(readdirSync(box.cwd)).toEqual(['app.yaml', 'twin'])
  })

  test('gets it from the nconf drop-in, as from nconf', () => {
    const box = linked('app.json', '{ "a": 1000 }').link()
    box.node(['-e', "const nconf = require('varve/nconf').file('app.json'); nconf.set('a', 2); nconf.save()"])
    expect(JSON.parse(box.read('twin'))).toEqual({ a: 2 })
  })
})

test('inPlace makes a file that is missing', async () => {
  expect(await save(sandbox(), { inPlace: true, optional: true })).toEqual([])
})

describe.skipIf(!hasAcls)('an ACL', () => {
  const setAcl = (...args) => execFileSync('setfacl', args)
  const aclOf = (box) => execFileSync('getfacl', ['-cnp', box.path('app.yaml')], { encoding: 'utf8' })
  function shared() {
    const box = sandbox({ 'app.yaml': 'a: 1\n' })
    chmodSync(box.path('app.yaml'), 0o600)
    setAcl('-m', 'u:1234:r', box.path('app.yaml'))
    return box
  }

  test('that is lost is a warning', async () => {
    expect(await save(shared())).toEqual([expect.stringMatching(/ACL.*inPlace/)])
  })

  test('stays with inPlace', async () => {
    const box = shared()
    const before = aclOf(box)
    expect(await save(box, { inPlace: true })).toEqual([])
    expect(aclOf(box)).toBe(before)
  })

  test("that is gained from the folder is a warning, and one that stays the folder's is none", async () => {
    const box = sandbox({ 'app.yaml': 'a: 1\n' })
    setAcl('-dm', 'u:1234:r', box.cwd)
    expect(await save(box)).toEqual([expect.stringContaining('ACL')])
    box.write('app.yaml', 'a: 1\n')
    expect(await save(box)).toEqual([])
  })
})

describe('create', () => {
  const PROGRAM = `
    const { fromFile, loadConfigSync } = require('varve')
    if (process.env.NO_LINKS) require('fs').linkSync = () => { throw Object.assign(new Error(), { code: 'EPERM' }) }
    try {
      console.log(loadConfigSync({ sources: fromFile('disk/new/app.json', { create: { a: 1 } }) }).get('a'))
    } catch (error) {
      console.log(error.issues[0].message)
    }`

  test.skipIf(!canMount)('leaves nothing on a full disk, so the next start has the initial values', () => {
    const box = sandbox({ 'app.cjs': PROGRAM, 'disk/.keep': '' }).link()
    const script = `mount -t tmpfs -o size=16k tmpfs disk; cat /dev/zero > disk/filler
      "$0" app.cjs; ls -A disk; rm disk/filler; "$0" app.cjs; ls -A disk/new`
    const { stdout } = spawnSync('unshare', ['-m', 'sh', '-c', script, process.execPath], { cwd: box.cwd })
    expect(String(stdout)).toBe('disk/new/app.json cannot be created: the disk is full\nfiller\n1\napp.json\n')
  })

  test.each([{}, { NO_LINKS: '1' }])('makes a private file with one name (%j)', (env) => {
    const box = sandbox({ 'app.cjs': PROGRAM }).link()
    expect(box.node(['app.cjs'], { env }).stdout).toBe('1\n')
    expect(statSync(box.path('disk/new/app.json'))).toMatchObject({ mode: 0o100600, nlink: 1 })
    expect(readdirSync(box.path('disk/new'))).toEqual(['app.json'])
  })
})

// Only Windows refuses for this reason, and Wine does not imitate it, so the refusals are put in by hand.
describe('a file that another program holds open', () => {
  const SAVE = "require('varve').loadConfigSync({ sources: require('varve').fromFile('app.json') }).save({ a: 2 })"
  const NCONF = "const nconf = require('varve/nconf').file('app.json'); nconf.set('a', 2); nconf.save()"
  function refusing(call, times, program, meanwhile = '') {
    const box = sandbox({ 'app.json': { a: 1 } }).link()
    const refuse = `let left = ${times}; const real = fs.${call}
      fs.${call} = (...args) => {
        if (left-- <= 0) return real(...args)
        ${meanwhile}
        throw Object.assign(new Error('refused'), { code: 'EPERM' })
      }`
    const { stderr } = box.node(['-e', `${refuse}\n${program}`])
    expect(readdirSync(box.cwd)).toEqual(['app.json', 'node_modules'])
    return { stderr, saved: JSON.parse(box.read('app.json')) }
  }

  test.each([
    ['renameSync', SAVE],
    ['renameSync', NCONF],
    ['readdirSync', SAVE],
  ])('is saved once %s is no longer refused (%#)', (call, program) => {
    expect(refusing(call, 3, program)).toEqual({ stderr: '', saved: { a: 2 } })
  })

  test('keeps what that program wrote meanwhile', () => {
    const edit = `fs.writeFileSync('app.json', '{ "a": 1, "b": 1 }')`
    expect(refusing('renameSync', 1, SAVE, edit).saved).toEqual({ a: 2, b: 1 })
  })

  test('for good is an error, with nothing changed', () => {
    expect(refusing('renameSync', Infinity, SAVE)).toEqual({
      stderr: expect.stringContaining('holds the file open'),
      saved: { a: 1 },
    })
  })
})
