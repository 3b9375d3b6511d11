import { defineConfig, t } from 'varve'

export default defineConfig({
  name: 'shop',
  schema: {
    apiUrl: t.url(),
    features: { search: false },
    port: t.port({ default: 3000 }),
    db: { password: t.string() },
    sessionSecret: 'only-for-development',
  },
  public: ['apiUrl', 'features'],
})
