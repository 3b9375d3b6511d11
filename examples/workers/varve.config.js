import { defineConfig, t } from 'varve/core'

export default defineConfig({
  name: 'shop',
  schema: {
    timeout: t.duration({ default: '5s' }),
    limits: { burst: 10, perMinute: 600, zones: t.list(t.string()) },
    apiToken: t.string(),
  },
})
