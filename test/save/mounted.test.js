import { fromFile, loadConfig } from 'varve'
import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

test("a module's keys go to the file that it mounted later, and the others to the local file", async () => {
  const box = sandbox({ 'mail.json': '{"port":1}' })
  const config = await loadConfig({}, box.options())
  await config.scope('mail').reload({ mount: fromFile('mail.json') })
  await config.scope('mail').save({ port: 2 })
  await config.save({ title: 'Shop' })
  expect([box.read('mail.json'), box.read('config/local.yaml')]).toEqual(['{"port":2}', 'title: Shop\n'])
  expect([config.values, config.warnings]).toEqual([{ title: 'Shop', mail: { port: 2 } }, []])
})
