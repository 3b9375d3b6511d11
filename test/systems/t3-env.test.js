import { extendConfig, loadPublic } from 'varve'
import { expect, test } from 'vitest'
import { z } from 'zod'
import { errorOf } from '../support/sandbox.js'
import { load, project } from './support.js'

const preset = { schema: { DATABASE_URL: z.url(), WORKERS: z.coerce.number().default(2) } }
const definition = extendConfig(preset, { schema: { PUBLIC_SITE: z.string() }, public: ['PUBLIC_SITE'] })

test('the same object of schemas validates the variables, and an empty one is unset', () => {
  const env = { DATABASE_URL: 'postgres://db/shop', WORKERS: '', PUBLIC_SITE: 'shop' }
  const config = load({ ...definition, env })
  expect([config.values, config.publicValues]).toEqual([{ ...env, WORKERS: 2 }, { PUBLIC_SITE: 'shop' }])
  expect(errorOf(() => load({ ...definition, env: { ...env, DATABASE_URL: 'db' } })).issues).toMatchObject([
    { path: 'DATABASE_URL', origin: { variable: 'DATABASE_URL' } },
  ])
})

test("a build needs none of the server's variables", async () => {
  const options = project().options({ env: { PUBLIC_SITE: 'shop' } })
  expect(await loadPublic(definition, options)).toEqual({ PUBLIC_SITE: 'shop' })
})
