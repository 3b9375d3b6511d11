// Real connections under a steady load of queries, while their password is changed wrongly and then rotated.
import pg from 'pg'
import { createClient } from 'redis'
import { fromFile, t } from 'varve'
import { describe, expect, onTestFinished, test } from 'vitest'
import { rejectionOf } from '../support/sandbox.js'
import { hasPostgres, startPostgres } from '../support/servers/postgres.js'
import { hasRedis, startRedis } from '../support/servers/redis.js'
import { briefly, open, until } from './support.js'

const SERVERS = {
  PostgreSQL: {
    isThere: hasPostgres('resources on PostgreSQL'),
    async start() {
      const server = await startPostgres()
      await server.query('create role shop login')
      return {
        stop: server.stop,
        setPassword: (password) => server.query(`alter role shop password '${password}'`),
        async open(password) {
          const pool = new pg.Pool({
            host: '127.0.0.1',
            port: server.port,
            user: 'shop',
            database: 'postgres',
            password,
            max: 1,
          })
          await pool.query('select 1').catch((error) => pool.end().then(() => Promise.reject(error)))
          return { password, query: () => pool.query('select 1'), end: () => pool.end() }
        },
      }
    },
  },
  Redis: {
    isThere: hasRedis(),
    async start() {
      const server = await startRedis()
      return {
        stop: () => server.stop(),
        setPassword: (password) => server.cli('acl', 'setuser', 'shop', 'on', 'resetpass', `>${password}`, '+@all'),
        async open(password) {
          const client = createClient({
            url: server.url,
            username: 'shop',
            password,
            socket: { reconnectStrategy: false },
          })
          await client.on('error', () => {}).connect()
          return { password, query: () => client.ping(), end: () => client.close() }
        },
      }
    },
  },
}

for (const [name, { isThere, start }] of Object.entries(SERVERS)) {
  describe.runIf(isThere)(name, () => {
    test('refuses a wrong password, and takes a rotated one once the server has it, with no failed query', async () => {
      const server = await start()
      onTestFinished(server.stop)
      await server.setPassword('first-plum')
      const definition = { schema: { password: t.string() }, sources: [fromFile('app.json')], watch: true }
      const { config, box, errors } = await open(definition, { 'app.json': { password: 'first-plum' } })
      const db = await config.resource('password', { open: server.open, close: (connection) => connection.end() })
      const queries = { done: 0, failed: [], isRunning: true }
      const load = (async () => {
        for (; queries.isRunning && queries.done < 1_000_000; queries.done++)
          await db.current.query().catch((error) => queries.failed.push(error))
      })()
      const moreQueries = (from = queries.done) => until(() => expect(queries.done).toBeGreaterThan(from + 20))

      const refusal = await rejectionOf(config.save({ password: 'wrong-plum' }))
      expect(briefly(refusal)).toEqual(['resource password'])
      expect(refusal.message).toMatch(/authentication failed|WRONGPASS/)
      expect(box.read('app.json')).toContain('first-plum')
      await moreQueries()

      box.write('app.json', { password: 'second-plum' })
      await until(() => expect(errors).toHaveLength(1))
      await moreQueries()
      expect(config.get('password')).toBe('first-plum')
      await server.setPassword('second-plum')
      await until(() => expect(db.current.password).toBe('second-plum'))
      await moreQueries()

      queries.isRunning = false
      await load
      await config.close()
      expect(queries.failed).toEqual([])
      expect(JSON.stringify([refusal, errors])).not.toContain('plum')
    })
  })
}
