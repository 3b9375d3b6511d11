import { commandResolver, defineConfig, t } from 'varve'

export default defineConfig({
  name: 'orders',
  cwd: import.meta.dirname,
  resolvers: { pass: commandResolver(['pass', 'show']) },
  schema: {
    port: t.port({ default: 3000, restart: true }),
    db: {
      host: t.string(),
      port: t.port({ default: 5432 }),
      database: t.string(),
      user: t.string(),
      password: t.string({ min: 8, secret: true }),
    },
  },
})
