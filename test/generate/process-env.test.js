import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root, sandbox } from '../support/sandbox.js'

test('the declarations type process.env as varve/register fills it', () => {
  const box = sandbox({
    'varve.config.mjs': `import { t } from 'varve'
      export default { schema: {
        port: t.port({ default: 3000, doc: 'Ends a comment */ early' }),
        level: t.enum(['debug', 'info'], { default: 'info', env: ['LEVEL', 'log.level'] }),
        token: t.string({ default: 'plum-7' }),
        host: t.string(),
        TZ: t.string({ default: 'UTC' }),
        path: t.string({ default: '/api' }),
        note: t.string({ optional: true }),
        limit: t.int({ nullable: true, default: null }),
        mail: t.group({ from: t.string({ default: 'me' }) }, { optional: true }),
      } }`,
    'app.ts': `const { env } = process
      export const always: string[] = [env.PORT, env.TOKEN, env.HOST]
      export const level: 'debug' | 'info' = env['log.level']
      // @ts-expect-error
      export const note: string = env.NOTE
      // @ts-expect-error
      export const limit: string = env.LIMIT
      // @ts-expect-error
      export const from: string = env.MAIL_FROM
      // @ts-expect-error
      export const path: string = env.PATH`,
    'tsconfig.json': { compilerOptions: { strict: true, noEmit: true, types: ['node'], lib: ['es2023'] } },
  }).link('@types/node')
  expect(box.varve(['generate', 'process-env', '--out', 'env.d.ts']).status).toBe(0)
  expect(box.read('env.d.ts')).not.toContain('plum')
  expect(box.node([join(root, 'node_modules/typescript/bin/tsc')])).toMatchObject({ status: 0, stdout: '' })

  const print =
    "['PORT', 'TOKEN', 'HOST', 'log.level', 'NOTE', 'LIMIT', 'MAIL_FROM'].map((name) => process.env[name]).join()"
  expect(box.node(['-r', 'varve/register', '-p', print], { env: { HOST: 'a' } }).stdout).toBe('3000,plum-7,a,info,,,\n')
})
