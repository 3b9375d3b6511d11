import { truncateSync } from 'node:fs'
import { fromFile, fromObject, loadConfigSync } from 'varve'
import { expect, test } from 'vitest'
import { HOSTILE, hostileScript } from '../../bench/hostile.js'
import { issueOf, loadFiles } from '../support/load.js'
import { sandbox } from '../support/sandbox.js'

test.each(Object.keys(HOSTILE))('%s is refused by name under a 256 MB heap', (name) => {
  const { limit, files, size } = HOSTILE[name]
  const box = sandbox({ ...files?.(), 'app.mjs': hostileScript(name) }).link()
  if (size) truncateSync(box.path('big.json'), size)
  const { stdout, stderr } = box.node(['--max-old-space-size=256', 'app.mjs'], {
    stdio: [HOSTILE[name].input?.() ?? 'pipe', 'pipe', 'pipe'],
  })
  expect(stderr).toBe('')
  expect(JSON.parse(stdout).issue).toMatchObject({ code: 'limit', hint: expect.stringContaining(`limits.${limit}`) })
})

test('each limit can be moved, and what is just within it passes', () => {
  const nested = { a: { b: { c: 1 } } }
  expect(loadConfigSync({ sources: fromObject(nested), limits: { depth: 3 } }).values).toEqual(nested)
  expect(issueOf(() => loadConfigSync({ sources: fromObject(nested), limits: { depth: 2 } })).code).toBe('limit')
  const sized = (size) => loadFiles({ sources: fromFile('a.json'), limits: { size } }, { 'a.json': '{"a":1}' })
  expect(sized(7).values).toEqual({ a: 1 })
  expect(issueOf(() => sized(6)).message).toBe('the source has more than 6 bytes')
})
