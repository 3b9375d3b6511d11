import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

// The clock of such a disk stands still for up to two seconds. Here it never moves, so the test needs no luck.
const PROGRAM = `
import fs from 'node:fs'
const { statSync } = fs
fs.statSync = (...args) => {
  const stats = statSync(...args)
  return stats && args[1]?.bigint ? Object.assign(stats, { mtimeNs: 0n, ctimeNs: 0n, ctimeMs: 0n }) : stats
}
const { fromFolder, loadConfig } = await import('varve')
const config = await loadConfig({ sources: fromFolder('disk'), watch: true })
const alive = setTimeout(() => {}, 30_000)
for (const [name, size] of [['a', 2], ['a', 3], ['b', 4]]) {
  const changed = new Promise((resolve) => config.subscribe(name + '.size', resolve))
  fs.writeFileSync('disk/' + name + '.yaml', 'size: ' + size)
  console.log(await changed)
}
clearTimeout(alive)`

test('where timestamps are coarse, a watcher sees each write of one size, and a new file', () => {
  const box = sandbox({ 'app.mjs': PROGRAM, 'disk/a.yaml': 'size: 1' }).link()
  expect(box.node(['app.mjs'])).toMatchObject({ stdout: '2\n3\n4\n', stderr: '' })
})
