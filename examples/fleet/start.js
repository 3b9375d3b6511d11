// Starts etcd and several workers, and takes them through a good change, one that does not work, a mistake and an outage.
// In a terminal they then keep running, for you to try things, until Ctrl-C.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { hasEtcd, startEtcd } from '../../test/support/servers/etcd.js'
import { scratch } from '../../test/support/servers/process.js'
import { startDatabase } from './database.js'

if (!hasEtcd()) {
  console.error('Install etcd first: apt-get install etcd-server etcd-client, or brew install etcd')
  process.exit(1)
}
const etcd = await startEtcd()
const cache = scratch('fleet')
const databasePort = await startDatabase()
const workers = []
Object.assign(process.env, { ETCD_ENDPOINTS: etcd.endpoints.join(), FLEET_CACHE: join(cache.dir, 'settings.json') })
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop().then(() => process.exit()))

try {
  await tour()
  if (process.stdin.isTTY) await invite()
} finally {
  await stop()
}

async function tour() {
  await step('Three workers start, on the defaults', /"Welcome", poolSize 10$/, () => [1, 2, 3].map(startWorker))
  await varve(0, 'instances', '--wait', '30s')

  await step('A good change is confirmed by every worker', /poolSize 20$/, () =>
    varve(0, 'set', 'db.poolSize', '20', '--to', 'etcd', '--confirm', '30s', '-m', 'more connections'),
  )
  await step('A valid change that the database refuses is taken back by itself', /poolSize 20$/, () =>
    varve(1, 'set', 'db.poolSize', '90', '--to', 'etcd', '--confirm', '30s', '-m', 'many more'),
  )
  await step('The history has both', /poolSize 20$/, () => varve(0, 'history'))

  await step('etcdctl put shop/banner Sale', /"Sale"/, () => etcd.ctl('put', 'shop/banner', 'Sale'))
  await step('etcdctl put shop/db/poolSize many', /poolSize 20; stale/, () =>
    etcd.ctl('put', 'shop/db/poolSize', 'many'),
  )
  await step('etcdctl put shop/db/poolSize 30', /poolSize 30$/, () => etcd.ctl('put', 'shop/db/poolSize', '30'))

  await step('etcd goes down, and a fourth worker starts from the cache', /poolSize 30; stale/, async () => {
    await etcd.members[0].kill()
    startWorker()
  })
  await step('etcd comes back, with a change', /"Back", poolSize 30$/, async () => {
    await etcd.members[0].start()
    await etcd.ctl('put', 'shop/banner', 'Back')
  })
}

/** Does something, and waits until every worker's last line is as expected. */
async function step(title, expected, action) {
  console.log(`\n# ${title}`)
  await action()
  const end = Date.now() + 60_000
  while (!workers.every(({ line }) => expected.test(line))) {
    if (Date.now() > end) throw new Error(`The workers did not reach ${expected}`)
    await sleep(50)
  }
}

/** Runs the command, and checks its exit code. */
async function varve(expected, ...args) {
  console.log(`$ varve ${args.map((arg) => (arg.includes(' ') ? `"${arg}"` : arg)).join(' ')}`)
  const command = join(import.meta.dirname, '../../dist/varve.cjs')
  const child = spawn(process.execPath, [command, ...args], { cwd: import.meta.dirname, stdio: ['ignore', 1, 1] })
  const [code] = await once(child, 'close')
  if (code !== expected) throw new Error(`varve ${args[0]} exited with ${code}`)
}

function startWorker() {
  const number = workers.length + 1
  const child = spawn(process.execPath, [join(import.meta.dirname, 'worker.js')], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, WORKER: `worker-${number}`, DATABASE_PORT: databasePort },
  })
  const worker = { child, line: '' }
  workers.push(worker)
  createInterface(child.stdout).on('line', (line) => {
    worker.line = line
    console.log(`worker ${number}: ${line}`)
  })
}

function invite() {
  console.log(`
# Your turn. In another terminal, from the project's folder (Ctrl-C here stops everything):
export ETCD_ENDPOINTS=${process.env.ETCD_ENDPOINTS} FLEET_CACHE=${process.env.FLEET_CACHE}
node dist/varve.cjs set db.poolSize 40 --to etcd --confirm 30s --cwd examples/fleet
node dist/varve.cjs history --cwd examples/fleet
node dist/varve.cjs instances --cwd examples/fleet
etcdctl --endpoints $ETCD_ENDPOINTS put shop/banner Hello
`)
  return new Promise(() => {})
}

async function stop() {
  for (const { child } of workers) child.kill()
  await etcd.stop()
  cache.remove()
}
