import { fromEnv, fromFile, fromObject, loadConfig, loadConfigSync, mount, t } from 'varve'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { sandbox } from '../support/sandbox.js'

test('a variable that a mounted source takes is not unknown to the others', () => {
  const sources = [fromEnv(), mount('db', fromEnv({ prefix: 'APP_PG_' }))]
  const env = { APP_PG_SIZE: '1', APP_OTHER: '1' }
  const config = loadConfigSync({ name: 'app', schema: { db: { size: 0 } }, sources }, sandbox().options({ env }))
  expect(config.get('db.size')).toBe(1)
  expect(config.warnings.map(({ origin }) => origin.variable)).toEqual(['APP_OTHER'])
})

test('the warning that a saved value is hidden goes with what hid it', async () => {
  const file = fromFile('app.json')
  const config = await loadConfig({ sources: [file, fromObject({ a: 9 })] }, sandbox({ 'app.json': {} }).options())
  await config.save({ a: 2 })
  config.set('b', 1)
  expect(config.warnings).toMatchObject([{ code: 'shadowed', path: 'a' }])
  await config.reload({ sources: [file] })
  expect([config.get('a'), config.warnings]).toEqual([2, []])
})

test('a working folder that was deleted is named', () => {
  const program = `const { loadConfigSync } = require('varve'), fs = require('node:fs')
    fs.mkdirSync('gone'); process.chdir('gone'); fs.rmdirSync('../gone')
    loadConfigSync({ exitOnError: true })`
  const { status, stderr } = sandbox({ 'app.cjs': program }).link().node(['app.cjs'])
  expect([status, stderr]).toEqual([1, expect.stringContaining('working folder has been deleted')])
})

const toMilliseconds = (seconds) => seconds * 1000
const CUSTOM = { jobs: t.list({ wait: t.custom(toMilliseconds) }) }
const ZOD = z.object({ jobs: z.array(z.object({ wait: z.number().transform(toMilliseconds) })) })

test.each([
  ['t.custom', 'save', ['jobs[0].wait'], CUSTOM],
  ['t.custom', 'merge', ['jobs[0].wait'], CUSTOM],
  ['a transform', 'merge', ['jobs[0].wait'], ZOD],
  ['a transform', 'save', [], ZOD],
])('what %s made, given back to %s, warns of %j', async (_name, method, paths, schema) => {
  const box = sandbox({ 'app.json': { jobs: [{ wait: 5 }] } })
  const config = await loadConfig({ schema, sources: fromFile('app.json') }, box.options())
  await config[method]({ jobs: [...config.values.jobs, { wait: 7 }] })
  expect(config.warnings.map(({ path }) => path)).toEqual(paths)
})
