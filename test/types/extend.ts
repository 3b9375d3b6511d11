import { type Config, defineConfig, extendConfig, type Infer, jsonSchema, loadConfigSync, t } from 'varve'
import { z } from 'zod'
import { same } from './same.js'

const base = defineConfig({
  schema: {
    host: 'localhost',
    level: t.enum(['debug', 'info']),
    db: { url: t.url(), pool: { size: 10 } },
    mail: t.group({ host: t.string() }, { optional: true }),
    limits: t.map(1),
  },
  derive: ({ host }) => ({ origin: `https://${host}`, db: { isLocal: host === 'localhost' } }),
})

const app = extendConfig(base, {
  name: 'app',
  schema: {
    port: t.port(),
    level: t.enum(['quiet', 'loud']),
    db: { pool: { timeout: t.duration() } },
    mail: { from: t.email() },
    limits: t.map(''),
  },
  check: (values) => (values.port === values.db.pool.size ? [{ path: 'port', message: values.host }] : []),
  derive: ({ origin, port, db }) => ({ url: `${origin}:${port}`, db: { isRemote: !db.isLocal && db.url !== '' } }),
})

const config = loadConfigSync(app)
same<string>()(config.get('db.url'))
same<number>()(config.get('db.pool.size'))
same<number>()(config.get('db.pool.timeout'))
same<'quiet' | 'loud'>()(config.get('level'))
same<string | undefined>()(config.get('mail.host'))
same<string | undefined>()(config.get('mail.from'))
same<string | undefined>()(config.get('limits.eu'))
same<[string, string, boolean, boolean]>()(config.require('origin', 'url', 'db.isLocal', 'db.isRemote'))
// @ts-expect-error: misspelt
config.get('db.pool.timeuot')
// @ts-expect-error: the base is as it was
loadConfigSync(base).get('port')
// @ts-expect-error: misspelt
extendConfig(base, { check: (values) => [{ path: values.hots, message: '' }] })
// @ts-expect-error: no option
extendConfig(base, { nmae: 'app' })

const third = loadConfigSync(extendConfig(app, defineConfig({ schema: { db: { name: 'shop' } } })))
same<[string, number, string]>()(third.require('db.name', 'port', 'url'))
same<string>()(loadConfigSync(extendConfig(base, { name: 'other' })).get('origin'))
same<number>()(loadConfigSync(extendConfig({ name: 'bare' }, { schema: { port: 1 } })).get('port'))
same<number>()(loadConfigSync(extendConfig({ schema: z.object({ port: z.number() }) }, { name: 'a' })).get('port'))

// A library's own schema inside a group.
const queue = z.object({ url: z.string(), retries: z.number().default(3), tags: z.array(z.string()) })
const nested = loadConfigSync(
  extendConfig(base, {
    schema: {
      queue,
      queues: t.list(queue),
      cache: jsonSchema<{ size: number }>('cache.json'),
      id: z.string().optional(),
    },
  }),
)
same<number>()(nested.get('queue.retries'))
same<readonly string[]>()(nested.values.queue.tags)
same<string | undefined>()(nested.get('queues[0].url'))
same<number>()(nested.get('cache.size'))
same<string | undefined>()(nested.get('id'))
// @ts-expect-error: misspelt
nested.get('queue.retrys')

// `Infer` takes a schema by itself, also one whose keys are named like options.
const fields = { port: t.port(), db: { url: t.url() } }
const likeOptions = { name: t.string(), watch: t.boolean() }
const mixed = { name: 'shop', port: 1 }
declare const infer: <Of>(of: Of) => Infer<Of>
same<string>()(infer(fields).db.url)
same<boolean>()(infer(likeOptions).watch)
same<string>()(infer({ env: t.string() }).env)
same<number>()(infer(mixed).port)
same<number>()(infer(queue).retries)
same<number>()(infer(t.group(fields)).port)
same<number>()(infer({ schema: fields }).port)
same<number>()(infer({ name: 'shop', schema: fields }).port)
export const part: Config<Infer<typeof fields>> = loadConfigSync({ schema: fields })
