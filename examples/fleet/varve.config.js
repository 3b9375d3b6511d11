import { cached, defineConfig, fromFile, t } from 'varve'
import { fromEtcd } from 'varve/etcd'

const etcd = fromEtcd({
  name: 'etcd',
  endpoints: process.env.ETCD_ENDPOINTS,
  prefix: 'shop/',
  timeout: '3s',
  history: 50,
  report: { instance: process.env.WORKER },
})

export default defineConfig({
  name: 'shop',
  cwd: import.meta.dirname,
  schema: {
    banner: t.string({ doc: 'Shown above every page' }),
    db: { poolSize: t.int({ min: 1, max: 100, doc: 'Connections for each worker' }) },
  },
  sources: [fromFile('defaults.yaml'), cached(etcd, { file: process.env.FLEET_CACHE, ifInvalid: true })],
})
