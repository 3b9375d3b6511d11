import shared from '@shop/settings'
import { extendConfig, t } from 'varve'

export default extendConfig(shared, {
  name: 'api',
  cwd: `${import.meta.dirname}/..`,
  schema: { port: t.port(), db: { timeout: t.duration({ default: '5s' }) } },
})
