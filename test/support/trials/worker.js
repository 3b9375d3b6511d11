// One process of a trial. It reports each state that it holds, and calls the configuration's methods on request.
import { cached, fromFile, loadConfig } from 'varve'
import { saveOf, schemaWith } from './settings.js'

const { kind, place, options, cache, watch, lowestLevel } = JSON.parse(process.argv[2])

const SOURCES = {
  file: async () => fromFile(place.path, { name: options.name }),
  http: async () => (await import('varve/http')).fromHttp(place.url, options),
  etcd: async () => (await import('varve/etcd')).fromEtcd({ ...place, ...options }),
  async redis() {
    const [{ fromRedis }, library] = await Promise.all([import('varve/redis'), import(place.library)])
    const client = library.createClient?.({ url: place.url }) ?? new library.default(place.url, { lazyConnect: true })
    return fromRedis(client, { key: place.key, ...options })
  },
  async s3() {
    const [{ fromS3 }, { S3Client }] = await Promise.all([import('varve/s3'), import('@aws-sdk/client-s3')])
    return fromS3(new S3Client(place.client), { bucket: place.bucket, key: place.key, ...options })
  },
}

process.on('disconnect', () => process.exit())
const source = await SOURCES[kind]()
const sources = [cache ? cached(source, { file: cache, ifInvalid: true }) : source]
const config = await loadConfig({ schema: schemaWith(lowestLevel), sources, watch, env: {}, onWarning() {} })

const report = () => process.send({ values: config.values })
config.on('change', report)
config.on('error', () => {})
report()

const METHODS = {
  saveEntry(id) {
    const [changes, more] = saveOf(id, config.values)
    return config.save(changes, { to: options.name, ...more, ...(options.history && { message: id }) })
  },
}
process.on('message', async ({ call, method, args }) => {
  try {
    process.send({ call, result: await (METHODS[method] ?? config[method]).apply(config, args) })
  } catch (error) {
    process.send({ call, error: error.message })
  }
})
