import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { run } from '../../package/support.js'
import { root } from '../../support/sandbox.js'
import { installPacked } from '../installed.js'

// The oldest that has NoInfer, and the last of its line. `npm test` has the newest.
test.each(['5.4.5', '5.9.3'])(
  'the tests of the types pass on TypeScript %s',
  async (version) => {
    const { dir, remove } = await installPacked(`typescript@${version}`, '@types/node@20.19.43')
    onTestFinished(remove)
    for (const name of ['zod', 'valibot', '@valibot', 'arktype'])
      symlinkSync(join(root, 'node_modules', name), join(dir, 'node_modules', name))
    cpSync(join(root, 'test/types'), join(dir, 'types'), { recursive: true })
    writeFileSync(join(dir, 'types/package.json'), '{ "type": "module" }')
    // TypeScript 5.4 knows no later target.
    const settings = readFileSync(join(root, 'test/types/tsconfig.json'), 'utf8').replace('es2023', 'es2022')
    writeFileSync(join(dir, 'types/tsconfig.json'), settings)
    const tsc = (...args) => run(join(dir, 'node_modules/.bin/tsc'), args, dir)
    expect((await tsc('-p', 'types')).stdout).toBe('')

    const app =
      "import { loadConfigSync } from 'varve'\nloadConfigSync({ schema: { db: { size: 1 }, port: 1 } }).get('db.sise')"
    writeFileSync(join(dir, 'app.ts'), app)
    // With neither Node's types nor the DOM's, the global URL is undeclared.
    const flags = ['--strict', '--module', 'nodenext', '--lib', 'es2022', '--typeRoots', 'none', '--skipLibCheck']
    await expect(tsc(...flags, '--noEmit', 'app.ts')).rejects.toThrow(`parameter of type '"db.size"'`)
  },
  600_000,
)
