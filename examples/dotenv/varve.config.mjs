import { defineConfig, t } from 'varve'

export default defineConfig({
  schema: {
    PORT: t.port({ doc: 'Port to listen on' }),
    SMTP_URL: t.url(),
    VERBOSE: t.boolean({ optional: true }),
    RETRY_AFTER: t.duration(),
    SUPPORT_PHONE: t.string(),
    ADMINS: t.list(t.string()),
  },
})
