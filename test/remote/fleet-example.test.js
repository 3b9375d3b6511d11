import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { expect, test } from 'vitest'
import { root } from '../support/sandbox.js'
import { hasEtcd } from '../support/servers/etcd.js'

test.skipIf(!hasEtcd())('the fleet example runs to its end', { timeout: 180_000 }, async () => {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, ['examples/fleet/start.js'], { cwd: root })
  expect(stderr).toBe('')
  expect(stdout).toContain('db.poolSize is confirmed by 3 of 3 instances')
  expect(stdout).toMatch(/refused db.poolSize \(resource\).*db.poolSize was taken back/s)
  expect(stdout).toMatch(/90 -> 20\n.*take back.*20 -> 90\n.*many more.*-> 20\n.*more connections/s)
  expect(stdout).toMatch(/worker 3: banner "Sale", poolSize 20; stale: .*expected an integer/)
  expect(stdout).toMatch(/worker 4: banner "Sale", poolSize 30; stale: .*refused/)
  expect(stdout.match(/"Back", poolSize 30$/gm)).toHaveLength(4)
})
