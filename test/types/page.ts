import { defineConfig, loadConfig, t } from 'varve'
import { serveSettings, settingsHandler } from 'varve/ui'

const definition = defineConfig({ schema: { port: t.port() }, derive: ({ port }) => ({ label: `:${port}` }) })

const fromDefinition = await (await serveSettings(definition)).ready
fromDefinition.values.port satisfies number
fromDefinition.values.label satisfies string
// @ts-expect-error: no such key
fromDefinition.values.host

const fromConfig = await (await serveSettings(await loadConfig(definition))).ready
fromConfig.values.port satisfies number

const handler = settingsHandler(
  { ...definition, watch: true },
  {
    authorize: () => ({ access: 'write', user: 'ann' }),
    actions: {
      help: { label: 'Help', href: '/help' },
      pair: { label: 'Pair', inputs: { code: t.int() }, run: ({ code }, { user }) => `${user} paired ${code}` },
      probe: { label: 'Try', inputs: ['port'], run: () => ({ message: 'Go on', open: '/next' }) },
    },
  },
)
const fromHandler = await handler.ready
fromHandler.values.port satisfies number
