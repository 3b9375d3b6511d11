import { type Config, defineConfig, extendConfig, type Infer, loadConfigSync, loadPublic, publicScript, t } from 'varve'
import { readPublic } from 'varve/client'
import { loadConfigSync as loadPortable } from 'varve/core'
import { same } from './same.js'

const definition = defineConfig({
  schema: {
    apiUrl: t.url(),
    features: { search: true, since: t.date() },
    db: { name: 'shop', password: t.string() },
    mail: t.group({ from: t.email(), host: t.string() }, { optional: true }),
  },
  public: ['apiUrl', 'features', 'db.name', 'mail.from'],
})

const config = loadConfigSync(definition)
const { publicValues } = config
same<string>()(publicValues.apiUrl)
same<Date>()(publicValues.features.since)
same<{ readonly name: string }>()(publicValues.db)
same<string | undefined>()(publicValues.mail?.from)
same<typeof publicValues>()(await loadPublic(definition))
same<typeof publicValues>()(readPublic<typeof definition>())
same<typeof publicValues>()(config.fork().publicValues)
same<typeof publicValues>()(loadPortable(definition).publicValues)
same<unknown>()(readPublic().anything)
// @ts-expect-error: not listed
publicValues.db.password
// @ts-expect-error: frozen
publicValues.apiUrl = ''

same<string>()(publicScript(config, { nonce: 'a' }) + publicScript({ publicValues }))
// @ts-expect-error: these are all the values
publicScript(config.values)

const extended = loadConfigSync(extendConfig(definition, { schema: { title: 'Shop', port: 1 }, public: ['title'] }))
same<string>()(extended.publicValues.title + extended.publicValues.apiUrl)
same<string>()(loadConfigSync(extendConfig(definition, { schema: { port: 1 } })).publicValues.apiUrl)
// @ts-expect-error: not listed
extended.publicValues.port

const derived = loadConfigSync({ schema: { host: '' }, derive: ({ host }) => ({ origin: host }), public: ['origin'] })
same<string>()(derived.publicValues.origin)

export const typed: Config<Infer<typeof definition>> = config
export const untyped: Config = config
same<string>()(loadConfigSync(defineConfig({ schema: { title: 'Shop' }, public: ['title'] })).publicValues.title)

// A Worker's bindings are an interface, and not all of them are text.
interface Env {
  SHOP_LIMITS: { burst: number }
  CACHE: { get(key: string): Promise<string> }
}
export const loadInWorker = (env: Env) => loadPortable(definition, { env })
