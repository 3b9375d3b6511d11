import Fastify from 'fastify'
import { pino } from 'pino'
import { loadConfigSync } from 'varve'
import definition from './varve.config.js'

const config = loadConfigSync(definition, { exitOnError: true })
const logger = pino({ level: config.values.logLevel, hooks: { streamWrite: (line) => config.redact(line) } })
const app = Fastify({ loggerInstance: logger })

app.get('/', () => ({ poolSize: config.get('db.poolSize') }))

// Clients often quote their credentials in an error, as this one does.
app.get('/pay', () => {
  const { paymentToken, db } = config.values
  app.log.error(new Error(`the token ${paymentToken} was refused; the order stays in ${db.url}`))
  return { paid: false }
})

logger.info({ config }, 'starting')
await app.listen({ host: '127.0.0.1', port: config.values.port })
