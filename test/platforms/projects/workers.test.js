import { describe, expect, test } from 'vitest'
import { getJson, hasNode24, useExample } from './example.js'

describe.runIf(hasNode24('the Workers example'))('Cloudflare Workers', () => {
  const app = useExample('workers', { needsNode24: true })

  /** Bundles with wrangler, and serves that in workerd with wrangler.json's variables and these secrets. */
  async function deploy(flags, secrets) {
    if (flags.length > 0)
      app.edit('wrangler.json', (text) => JSON.stringify({ ...JSON.parse(text), compatibility_flags: flags }))
    const { stdout, stderr } = await app.run(['npm', 'run', 'build'], { env: { npm_config_update_notifier: 'false' } })
    expect(stdout + stderr).not.toMatch(/warn/i)
    const { vars, compatibility_date: date } = JSON.parse(app.read('wrangler.json'))
    const quote = JSON.stringify
    const bindings = Object.entries({ ...vars, ...secrets }).map(
      ([name, value]) =>
        `(name = "${name}", ${typeof value === 'string' ? `text = ${quote(value)}` : `json = ${quote(quote(value))}`})`,
    )
    // A real Worker also has bindings that are no data at all.
    bindings.push('(name = "SHOP_SELF", service = "shop")', '(name = "CACHE", kvNamespace = "shop")')
    return app.serve((port) => {
      app.write(
        'workerd.capnp',
        `using Workerd = import "/workerd/workerd.capnp";
        const config :Workerd.Config = (
          services = [(name = "shop", worker = (
            modules = [(name = "index.js", esModule = embed "dist/index.js")],
            compatibilityDate = "${date}", compatibilityFlags = ${quote(flags)}, bindings = [${bindings}]))],
          sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "shop")]);`,
      )
      return { command: ['workerd', 'serve', 'workerd.capnp', '--verbose'] }
    })
  }

  const cases = ['varve/core', 'varve'].flatMap((entry) => [
    [entry, []],
    [entry, ['nodejs_compat']],
  ])

  test.each(cases)('%s reads text and JSON bindings, with the flags %j', async (entry, flags) => {
    if (entry === 'varve') app.edit('src/index.js', (text) => text.replace('varve/core', entry))
    const { url, output } = await deploy(flags, { SHOP_API_TOKEN: 'plum-4711', SHOP_LIMITS_PER_MINUTE: '60' })
    expect(await getJson(url).catch(() => output.stderr)).toEqual({
      timeout: 2000,
      limits: { burst: 50, perMinute: 60, zones: ['eu', 'us'] },
      apiToken: expect.not.stringContaining('plum'),
    })
    expect(output.stdout + output.stderr).not.toMatch(/warning|error/i)
  })

  test('a missing secret is named in the log', async () => {
    const { url, output } = await deploy([], {})
    expect((await fetch(url)).status).toBe(500)
    await expect.poll(() => output.stderr, { timeout: 20_000 }).toContain('SHOP_API_TOKEN')
  })
})
