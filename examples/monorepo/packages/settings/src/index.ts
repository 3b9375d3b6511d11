import { conventions, defineConfig, fromProfileFiles, t } from 'varve'

export default defineConfig({
  schema: {
    logLevel: t.enum(['debug', 'info', 'warn']),
    db: { url: t.url({ env: 'DATABASE_URL' }), poolSize: 5 },
  },
  // This package's files lie beneath each application's own.
  sources: [fromProfileFiles(new URL('../config', import.meta.url)), conventions()],
})
