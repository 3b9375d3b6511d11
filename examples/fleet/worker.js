// One process of the fleet. It prints a line whenever its settings, or their health, change.
import { loadConfig } from 'varve'
import { openPool } from './database.js'
import definition from './varve.config.js'

const config = await loadConfig(definition, { watch: true, onWarning() {} })
// A server would log these. This one reports through status() below.
config.on('error', () => {})

// A new size counts only once a pool of that size has opened.
await config.resource('db.poolSize', {
  open: (size, { signal }) => openPool(process.env.DATABASE_PORT, size, signal),
  close: (pool) => pool.close(),
})

let last
function report() {
  const { banner, db } = config.values
  const { error } = config.status().sources.find(({ name }) => name === 'etcd')
  const line = `banner "${banner}", poolSize ${db.poolSize}${error ? `; stale: ${error.issues.map(({ path, message }) => `${path} ${message}`.trim())}` : ''}`
  if (line !== last) console.log(line)
  last = line
}

config.on('change', report)
setInterval(report, 100)
