import { delimiter } from 'node:path'
import { fromFlags, fromFolder, fromObject } from 'varve'
import { expect, test } from 'vitest'
import { errorOf } from '../support/sandbox.js'
import { load, project } from './support.js'

test("a file's place in the folder is its key", () => {
  const box = project({ 'settings/store/disk/quota.json': { soft: 5 } })
  expect(box.load({ sources: fromFolder('settings') }).get('store.disk.quota.soft')).toBe(5)
})

test('a variable lists files and folders, and later ones win', () => {
  const box = project({ 'base/store.json': { soft: 1, hard: 1 }, '.siterc': { store: { hard: 2 } } })
  const config = box.load({ name: 'depot', env: { DEPOT_CONFIG: ['base', box.path('.siterc')].join(delimiter) } })
  expect(config.values).toEqual({ store: { soft: 1, hard: 2 } })
})

test("folders of the program's own, one for the environment, and flags above them", () => {
  const box = project({ 'app/store.json': { soft: 1, hard: 1, unit: 'GB' }, 'app/live/store.json': { hard: 2 } })
  const sourcesFor = (stage) => [
    fromFolder('app', { glob: '*.json' }),
    fromFolder(`app/${stage}`, { optional: true }),
    fromFlags(),
  ]
  const argv = ['--store.unit=TB']
  expect(box.load({ sources: sourcesFor('live'), argv }).values).toEqual({ store: { soft: 1, hard: 2, unit: 'TB' } })
  expect(box.load({ sources: sourcesFor('draft'), argv }).get('store.hard')).toBe(1)
})

test('relative paths start from a root of your choice', () => {
  const box = project({ 'app/settings/store.json': { soft: 1 } })
  expect(box.load({ cwd: box.path('app'), sources: fromFolder('settings') }).get('store.soft')).toBe(1)
})

test('a glob picks the files', () => {
  const box = project({ 'settings/a/b.yaml': 'size: 1', 'settings/c.json': { size: 2 } })
  expect(box.load({ sources: fromFolder('settings', { glob: '**/*.yaml' }) }).values).toEqual({ a: { b: { size: 1 } } })
})

test('required, optional and escaped variables', () => {
  const box = project({ 'settings/log.json': { file: '${DIR}/a.log', tag: '${TAG:-}', shape: '$${DIR} for $5' } })
  const sources = fromFolder('settings', { interpolate: true })
  expect(box.load({ sources, env: { DIR: '/logs' } }).values.log).toEqual({
    file: '/logs/a.log',
    tag: '',
    shape: '${DIR} for $5',
  })
  expect(errorOf(() => box.load({ sources })).issues).toMatchObject([
    { code: 'reference', path: 'log.file', origin: { file: 'settings/log.json', line: 2 } },
  ])
})

test('values from code are expanded on request', () => {
  const sources = fromObject({ owner: '${WHO}' }, { interpolate: true })
  expect(load({ sources, env: { WHO: 'ada' } }).get('owner')).toBe('ada')
})

test('a read throws or falls back', () => {
  const config = load({ sources: fromObject({ soft: 0 }) })
  expect([config.get('soft', 5), config.get('hard', 5)]).toEqual([0, 5])
  expect(errorOf(() => config.require('hard')).issues).toMatchObject([{ code: 'required', path: 'hard' }])
})

test('a write can replace a whole object', () => {
  const config = load({ sources: fromObject({ store: { soft: 1, hard: 2 } }) })
  config.set('store', { $replace: { soft: 3 } })
  expect(config.values).toEqual({ store: { soft: 3 } })
})

test('any separator, by splitting', () => {
  const config = load({ sources: fromObject({ store: { disk: { soft: 1 } } }) })
  expect(config.get('store:disk/soft'.split(/[:/]/))).toBe(1)
})

test('starting afresh from the files as they are now', async () => {
  const box = project({ 'settings/store.json': { soft: 1 } })
  const config = box.load({ sources: fromFolder('settings') })
  config.set('store.hard', 9)
  box.write('settings/store.json', { soft: 2 })
  config.reset()
  await config.reload()
  expect(config.values).toEqual({ store: { soft: 2 } })
})

test('the folder is found from a folder beneath', () => {
  const box = project({ 'settings/store.json': { soft: 1 }, 'jobs/nightly/run.js': '' })
  const sources = fromFolder('settings', { search: true })
  expect(box.load({ cwd: box.path('jobs/nightly'), sources }).values).toEqual({ store: { soft: 1 } })
})
