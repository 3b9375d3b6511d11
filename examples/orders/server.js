// A service whose database password is in `pass`. Give PostgreSQL a role `orders`, store its password with
// `pass insert orders/db`, and start this. Then change the password in both places, in either order.
import { createServer } from 'node:http'
import pg from 'pg'
import { loadConfig } from 'varve'
import definition from './varve.config.js'

const config = await loadConfig(definition, { watch: { refresh: process.env.REFRESH ?? '10s' }, exitOnError: true })
const log = (message) => console.log(config.redact(message))

// A new password is taken only once the database has accepted it. Until then the old pool goes on serving.
const db = await config.resource('db', {
  async open(settings) {
    const pool = new pg.Pool({ ...settings, min: 1 })
    pool.on('error', (error) => log(`an idle connection broke: ${error.message}`))
    await pool.query('select 1')
    return pool
  },
  close: (pool) => pool.end(),
})

config.on('change', (changes) => log(`changed: ${changes.map(({ path }) => path).join(', ')}`))
config.on('error', (error) => log(`keeping the last good settings\n${error.message}`))

const server = createServer(async (_request, response) => {
  try {
    const { rows } = await db.current.query('select current_user as user, pg_backend_pid() as connection')
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(rows[0]))
  } catch (error) {
    log(`a query failed: ${error.message}`)
    response.writeHead(503).end()
  }
})
server.listen(config.get('port'), '127.0.0.1', () => log(`listening on http://127.0.0.1:${server.address().port}/`))
