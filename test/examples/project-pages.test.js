// These pages need a framework to run, so they quote the examples that test/platforms builds and runs.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { fencesIn } from '../support/docs.js'
import { root } from '../support/sandbox.js'

const read = (...path) => readFileSync(join(root, ...path), 'utf8')

test.each(['fastify', 'monorepo', 'nest', 'next', 'tool', 'vite', 'workers'])('%s.md quotes its example', (kind) => {
  const fences = fencesIn(read('docs/projects', `${kind}.md`))
  expect(fences).not.toEqual([])
  for (const { file, body } of fences) expect(read('examples', kind, file)).toContain(body)
})
