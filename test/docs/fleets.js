import { loadConfig, t } from 'varve'
import { fromEtcd } from 'varve/etcd'
import { hasEtcd, startEtcd } from '../support/servers/etcd.js'
import { startHttp } from '../support/servers/http.js'
import { readyOrStopped } from '../support/servers/process.js'
import { hasRedis, startRedis } from '../support/servers/redis.js'
import { hasS3, startS3 } from '../support/servers/s3.js'

export default async function setUp() {
  if (!hasEtcd() || !hasRedis() || !hasS3()) return undefined
  const starting = [startEtcd(), startRedis(), startS3(), startHttp({ db: { poolSize: 15 } })]
  const stop = () =>
    Promise.all(
      starting.map((one) =>
        one.then(
          (server) => server.stop(),
          () => {},
        ),
      ),
    )
  await readyOrStopped(() => Promise.all(starting), stop)
  const [etcd, redis, s3, http] = await Promise.all(starting)
  const env = {
    ETCDCTL_ENDPOINTS: etcd.endpoints.join(),
    REDIS_URL: redis.url,
    SETTINGS_URL: `${http.url}/shop.json`,
    SETTINGS_TOKEN: 'example',
    AWS_ENDPOINT_URL: s3.endpoint,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: s3.credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: s3.credentials.secretAccessKey,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  }
  const workers = await Promise.all(['web-1', 'web-2'].map((instance) => startWorker(etcd, instance)))
  return { env, stop: () => Promise.all(workers.map((worker) => worker.close())).then(stop) }
}

/** The page's fleet. The database of web-2 takes no more than 50 connections. */
async function startWorker({ endpoints }, instance) {
  const schema = { banner: t.string({ default: 'Welcome' }), db: { poolSize: t.int({ default: 10, min: 1 }) } }
  const sources = [fromEtcd({ endpoints, prefix: 'shop/', report: { instance } })]
  const config = await loadConfig({ schema, sources, watch: true, onWarning() {} })
  const open = (size) => (instance === 'web-2' && size > 50 ? Promise.reject(new Error('too many clients')) : size)
  await config.resource('db.poolSize', { open })
  return config
}
