import 'server-only'
import { conventions, defineConfig, t } from 'varve'

export default defineConfig({
  name: 'shop',
  schema: {
    apiUrl: t.url(),
    banner: 'Welcome',
    db: { poolSize: 5, password: t.string() },
    sessionSecret: 'only-for-development',
  },
  public: ['apiUrl', 'banner'],
  sources: conventions({ required: true }),
})
