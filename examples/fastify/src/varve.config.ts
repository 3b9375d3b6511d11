import { defineConfig, t } from 'varve'

export default defineConfig({
  name: 'shop',
  schema: {
    port: t.port({ default: 3000 }),
    logLevel: t.enum(['debug', 'info', 'warn'], { default: 'info' }),
    db: { url: t.url(), poolSize: t.int({ default: 5, min: 1 }) },
    paymentToken: t.string(),
  },
})
