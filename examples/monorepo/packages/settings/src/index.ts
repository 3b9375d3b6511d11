import { conventions, defineConfig, fromProfileFiles, t } from 'varve'

export default defineConfig({
  name: 'shop',
  schema: {
    logLevel: t.enum(['debug', 'info', 'warn']),
    db: { url: t.url(), poolSize: 5 },
  },
  // This package's files lie beneath each application's own.
  sources: [fromProfileFiles(new URL('../config', import.meta.url)), conventions()],
})
