import { defineConfig, t } from 'varve'

export default defineConfig({
  name: 'shop',
  schema: {
    port: t.port({ default: 3000 }),
    orders: { pageSize: 20, timeout: t.duration({ default: '5s' }) },
  },
})
