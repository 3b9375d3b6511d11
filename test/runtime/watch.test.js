import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { fromFile, fromFolder, fromKeyFiles, loadConfigSync } from 'varve'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { rejectionOf, sandbox } from '../support/sandbox.js'
import { open, until } from './support.js'

// Polling is all but off, so that only events can pass these tests.
const watch = { debounce: 10, poll: 600_000 }
const app = { watch, sources: [fromFile('app.yaml')] }
const portIs = (config, port) => until(() => expect(config.values.port).toBe(port))

function spyOnWatch(implementation) {
  const real = fs.watch
  const spy = vi.spyOn(fs, 'watch').mockImplementation((...args) => implementation(() => real(...args)))
  onTestFinished(() => spy.mockRestore())
}

describe('watch follows', () => {
  test('edits in place, also of the same size and straight after the load', async () => {
    const box = sandbox()
    for (let round = 0; round < 10; round++) {
      box.write('app.yaml', 'port: 1\n')
      const config = loadConfigSync(app, box.options())
      box.write('app.yaml', 'port: 2\n')
      await portIs(config, 2)
      await config.close()
    }
  })

  test('a write and rename, again and again', async () => {
    const { config, box, changes } = await open(app, { 'app.yaml': '' })
    for (let port = 1; port <= 10; port++) {
      box.write('app.tmp', `port: ${port}\n`)
      fs.renameSync(box.path('app.tmp'), box.path('app.yaml'))
      await portIs(config, port)
    }
    expect(changes).toHaveLength(10)
  })

  test('each swap of a Kubernetes ..data link, as one change', async () => {
    const box = sandbox()
    const publish = (version) => {
      box.write(`etc/..v${version}/app.yaml`, `port: ${version}\n`)
      box.write(`etc/..v${version}/db.yaml`, `db: { poolSize: ${version} }\n`)
      fs.symlinkSync(`..v${version}`, box.path('etc/..data_tmp'))
      fs.renameSync(box.path('etc/..data_tmp'), box.path('etc/..data'))
      fs.rmSync(box.path(`etc/..v${version - 1}`), { recursive: true, force: true })
    }
    publish(1)
    for (const name of ['app.yaml', 'db.yaml']) fs.symlinkSync(`..data/${name}`, box.path(`etc/${name}`))
    const { config, changes } = await open({ watch, sources: [fromFile('etc/app.yaml'), fromFile('etc/db.yaml')] }, box)
    for (let version = 2; version <= 5; version++) {
      publish(version)
      await portIs(config, version)
    }
    expect(changes.map((change) => change.length)).toEqual([2, 2, 2, 2])
  })

  test('a file behind a link, and the link', async () => {
    const box = sandbox({ 'one/app.yaml': 'port: 1\n', 'two/app.yaml': 'port: 3\n' })
    fs.symlinkSync('one/app.yaml', box.path('app.yaml'))
    const { config } = await open(app, box)
    box.write('one/app.yaml', 'port: 2\n')
    await portIs(config, 2)
    fs.rmSync(box.path('app.yaml'))
    fs.symlinkSync('two/app.yaml', box.path('app.yaml'))
    await portIs(config, 3)
    box.write('two/app.yaml', 'port: 4\n')
    await portIs(config, 4)
  })

  test('a file that is deleted and made again', async () => {
    const { config, box, errors } = await open(app, { 'app.yaml': 'port: 1\n' })
    fs.rmSync(box.path('app.yaml'))
    await until(() => expect(errors[0].message).toContain('app.yaml does not exist'))
    expect(config.values.port).toBe(1)
    box.write('app.yaml', 'port: 2\n')
    await portIs(config, 2)
    expect(config.status().sources[0].stale).toBe(false)
  })

  test('an optional file whose folders appear later, are made anew, and go', async () => {
    const { config, box } = await open({ watch, sources: [fromFile('a/b/app', { optional: true })] })
    for (let port = 1; port <= 6; port++) {
      if (port % 2) fs.rmSync(box.path('a'), { recursive: true, force: true })
      box.write('a/b/app.yaml', `port: ${port}\n`)
      await portIs(config, port)
    }
    fs.rmSync(box.path('a'), { recursive: true })
    await portIs(config, 3000)
  })

  test('the files of the conventions as they appear, and a key that is deleted', async () => {
    const { config, box } = await open({ watch })
    box.write('config/default.toml', 'port = 1\n')
    await portIs(config, 1)
    box.write('.env', 'SHOP_PORT=2\n')
    await portIs(config, 2)
    box.write('.env', '# SHOP_PORT=2\n')
    await portIs(config, 1)
  })

  test('files that are added to a folder', async () => {
    const sources = [fromFolder('conf'), fromKeyFiles('keys')]
    const { config, box } = await open({ watch, sources }, { 'conf/limits.json': {}, 'keys/banner': 'hi' })
    box.write('conf/db.json', { poolSize: 2 })
    await until(() => expect(config.values.db.poolSize).toBe(2))
    box.write('keys/port', '7\n')
    await portIs(config, 7)
  })

  test('a _FILE secret, each time', async () => {
    const { config, box } = await open({ watch, env: { SHOP_DB_PASSWORD_FILE: 'run/db' } }, { 'run/db': 'first\n' })
    for (const password of ['second', 'third']) {
      box.write('run/db', `${password}\n`)
      await until(() => expect(config.values.db.password).toBe(password))
    }
  })

  test('the key file, and goes on with the old key while the new one opens nothing', async () => {
    const [first, second] = [1, 2].map(() => randomBytes(32).toString('base64url'))
    const box = sandbox({ key: first, 'app.yaml': '', 'next.yaml': '' })
    const saveWith = async (key, file, password) =>
      (await open({ sources: [fromFile(file)], encryptionKeys: key }, box)).config.save({ 'db.password': password })
    await saveWith(first, 'app.yaml', 'old-one')
    await saveWith(second, 'next.yaml', 'new-one')
    const { config, errors } = await open({ ...app, env: { VARVE_KEY_FILE: 'key' } }, box)
    box.write('key', second)
    await until(() => expect(errors[0].issues[0].code).toBe('decrypt'))
    config.set('port', 1)
    expect(config.values.db.password).toBe('old-one')
    box.write('key', `${second},${first}`)
    await until(() => expect(config.status().sources[0].stale).toBe(false))
    box.write('app.yaml', box.read('next.yaml'))
    await until(() => expect(config.values.db.password).toBe('new-one'))
  })

  test('a file that never rests, and one that goes meanwhile', async () => {
    const sources = [app.sources, fromFile('more.yaml', { optional: true })]
    const files = { 'app.yaml': 'port: 1\n', 'more.yaml': 'level: warn\n' }
    const { config, box } = await open({ sources, watch: { ...watch, debounce: 200 } }, files)
    let port = 1
    const timer = setInterval(() => box.write('app.yaml', `port: ${++port}\n`), 10)
    onTestFinished(() => clearInterval(timer))
    fs.rmSync(box.path('more.yaml'))
    await until(() => expect([config.values.port > 1, config.values.level]).toEqual([true, 'info']))
  })
})

describe('no reader sees half of an edit', () => {
  test.each([
    ['emptied', (path) => fs.truncateSync(path)],
    ['removed', (path) => fs.rmSync(path)],
  ])('a file that is %s and then filled is one change', async (_how, clear) => {
    const { config, box, changes, errors } = await open(app, { 'app.yaml': 'port: 1\nlevel: warn\n' })
    clear(box.path('app.yaml'))
    await pause(10 * watch.debounce)
    box.write('app.yaml', 'port: 2\nlevel: warn\n')
    await portIs(config, 2)
    expect([changes, errors]).toEqual([[[{ path: 'port', previous: 1, next: 2 }]], []])
  })

  test('a file that is emptied while it is being read is read again', async () => {
    const box = sandbox({ 'app.yaml': 'port: 1\n' })
    const file = fromFile('app.yaml')
    let interfere
    const load = (context) => {
      interfere?.()
      return file.load(context)
    }
    const { config, changes } = await open({ watch, sources: [{ ...file, load }] }, box)
    interfere = () => {
      interfere = undefined
      box.write('app.yaml', '')
      setTimeout(() => box.write('app.yaml', 'port: 3\n'), 20)
    }
    box.write('app.yaml', 'port: 2\n')
    await portIs(config, 3)
    expect(changes).toEqual([[{ path: 'port', previous: 1, next: 3 }]])
  })

  test('a file that stays empty is an empty layer', async () => {
    const { config, box } = await open(app, { 'app.yaml': 'port: 1\n' })
    box.write('app.yaml', '')
    await portIs(config, 3000)
  })

  test.each(['port: many', 'port: "1'])(
    'after %s the old values stay, and the next good edit recovers',
    async (line) => {
      const { config, box, errors } = await open(app, { 'app.yaml': 'port: 1\n' })
      const before = config.values
      box.write('app.yaml', `level: warn\n${line}`)
      await until(() => expect(errors[0].message).toContain('app.yaml:2:'))
      expect(config.values).toBe(before)
      box.write('app.yaml', 'port: 2\n')
      await portIs(config, 2)
      expect(errors).toHaveLength(1)
    },
  )

  test('the same content fires nothing, and a save fires one change', async () => {
    const { config, box, changes } = await open(app, { 'app.yaml': 'port: 1\n' })
    const { loadedAt } = config.status().sources[0]
    box.write('app.yaml', 'port: 1\n')
    await until(() => expect(config.status().sources[0].loadedAt).not.toEqual(loadedAt))
    await config.save({ port: 2 })
    box.write('app.yaml', 'port: 3\n')
    await portIs(config, 3)
    expect(changes.map(([{ next }]) => next)).toEqual([2, 3])
  })

  test('an edit that a refused save has looked at is still followed', async () => {
    const { config, box } = await open(app, { 'app.yaml': 'port: 1\n' })
    box.write('app.yaml', 'port: 2\n')
    await rejectionOf(config.save({ level: 'loud' }))
    await portIs(config, 2)
  })
})

test.each([{ debounce: '5s' }, { poll: -1 }, { debonce: 1 }])('watch: %j is an error', async (watch) => {
  expect((await rejectionOf(open({ watch }))).message).toContain('{ debounce, poll } in milliseconds')
})

describe('polling takes over', () => {
  const follows = async (options) => {
    const { config, box } = await open({ ...app, watch: options }, { 'app.yaml': 'port: 1\n' })
    // The second edit comes too late for the look that follows a load.
    for (const port of [2, 3]) {
      await pause(100)
      box.write('app.yaml', `port: ${port}\n`)
      await portIs(config, port)
    }
  }

  test('where fs.watch throws', () => {
    spyOnWatch(() => {
      throw Object.assign(new Error('no more watches'), { code: 'ENOSPC' })
    })
    return follows(watch)
  })

  test('where a watch fails later', () => {
    spyOnWatch((real) => {
      const watcher = real()
      watcher.close()
      setImmediate(() => watcher.emit('error', new Error('lost')))
      return watcher
    })
    return follows(watch)
  })

  test('where a watch stays silent', () => {
    spyOnWatch((real) => real().removeAllListeners('change'))
    return follows({ poll: 20 })
  })
})

describe('the process', () => {
  const run = (body) => {
    const script = `
      import { writeFileSync } from 'node:fs'
      import { setTimeout as pause } from 'node:timers/promises'
      import { loadConfig } from 'varve'
      const load = () => loadConfig({ schema: { port: 0 }, watch: true })
      ${body}`
    return sandbox({ 'config/default.yaml': 'port: 1\n', 'main.mjs': script })
      .link()
      .node(['main.mjs'], { timeout: 30_000 })
  }

  test('is not kept alive by watching', () => {
    expect(run(`await load(); writeFileSync('config/default.yaml', '')`).status).toBe(0)
  })

  test('survives an invalid edit that nobody listens for', () => {
    const { status, stdout, stderr } = run(`
      const config = await load()
      writeFileSync('config/default.yaml', 'port: many')
      while (config.warnings.length === 0) await pause(10)
      console.log(config.get('port'))`)
    expect([status, stdout]).toEqual([0, '1\n'])
    expect(stderr).toContain('(config/default.yaml:1:7). The last good values stay in use')
  })

  test('has no watch or timer left after close, even in the middle of an edit', () => {
    const { stdout } = run(`
      const { createHook } = await import('node:async_hooks')
      const open = new Set()
      createHook({
        init: (id, type) => ['FSEVENTWRAP', 'Timeout'].includes(type) && open.add(id),
        destroy: (id) => open.delete(id),
      }).enable()
      const config = await load()
      console.log(open.size > 1)
      writeFileSync('config/default.yaml', '')
      await pause(20)
      await config.close()
      for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate)
      console.log(open.size)`)
    expect(stdout).toBe('true\n0\n')
  })
})
