// From the write of `varve set --confirm` to its verdict, with 200 reporting instances in this process, and what they
// ask of the store while nothing changes.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createClient } from 'redis'
import { loadConfig, t } from 'varve'
import { fromEtcd } from 'varve/etcd'
import { fromRedis } from 'varve/redis'
import { hasEtcd, startEtcd } from '../../test/support/servers/etcd.js'
import { hasRedis, startRedis } from '../../test/support/servers/redis.js'
import { median, project, root, table, target } from '../support.js'

const INSTANCES = Number(process.env.BENCH_INSTANCES ?? 200)
const [WARM_UP, ROUNDS, REST_SECONDS] = process.env.BENCH_INSTANCES ? [1, 3, 5] : [5, 21, 30]

const many = async (start) => {
  const all = []
  for (let index = 0; index < INSTANCES; index++) all.push(await start(index))
  return all
}
const startInstance = (source) =>
  loadConfig({ schema: { poolSize: t.int({ default: 0 }) }, sources: [source], watch: true })

export default async function run() {
  if (hasEtcd()) await onEtcd(await startEtcd({ size: 3 }))
  if (hasRedis()) await onRedis(await startRedis())
}

async function onEtcd(etcd) {
  const { endpoints } = etcd
  const options = { endpoints, prefix: 'varve/', history: 50, report: true }
  try {
    const configs = await many(() => startInstance(fromEtcd(options)))
    while ((await configs[0].instances()).length < INSTANCES) await sleep(100)
    const rest = await measureRest(() => readEtcdCounters(endpoints))
    const kinds = {
      'bare watches, until the last has the value': await bareFleet(endpoints, 'bare/', false),
      'bare watches that each put an answer, until the last is seen': await bareFleet(endpoints, 'answering/', true),
      'set --confirm, from its write to its verdict': await confirmer(options),
    }
    const times = Object.values(kinds).map(() => [])
    // Taking turns lets noise fall on all alike.
    for (let round = 1; round <= WARM_UP + ROUNDS; round++) {
      for (const [index, change] of Object.values(kinds).entries()) times[index].push(await change(round))
    }
    const [bare, answering, confirming] = times.map((all) => all.slice(WARM_UP))
    const medians = [bare, answering, confirming.map(({ fromWrite }) => fromWrite)].map(median)
    console.log(`${INSTANCES} instances with connections of their own, 3 members of etcd, ${ROUNDS} changes\n`)
    table([
      ['one change', 'median ms'],
      ...Object.keys(kinds).map((name, index) => [name, medians[index]]),
      ['set --confirm, the whole command', median(confirming.map(({ whole }) => whole))],
    ])
    target('against bare watches', medians[2] / medians[0], 3)
    target('against bare watches that answer', medians[2] / medians[1], 3)
    table([['etcd at rest', 'each second'], ...rest])
    await Promise.all(configs.map((config) => config.close()))
  } finally {
    await etcd.stop()
  }
}

async function onRedis(redis) {
  const options = { key: 'shop', history: 50, report: true }
  try {
    await redis.cli('set', 'shop', '{}')
    const configs = await many(() => startInstance(fromRedis(createClient({ url: redis.url }), options)))
    const rest = await measureRest(async () => {
      const info = await redis.cli('info', 'all')
      const read = (pattern) => Number(pattern.exec(info)?.[1] ?? 0)
      return {
        'scripts and pings': read(/cmdstat_eval:calls=(\d+)/) + read(/cmdstat_ping:calls=(\d+)/),
        'kB received': read(/total_net_input_bytes:(\d+)/) / 1000,
        'ms of CPU': 1000 * (read(/used_cpu_sys:(\S+)/) + read(/used_cpu_user:(\S+)/)),
      }
    })
    table([['Redis at rest', 'each second'], ...rest])
    await Promise.all(configs.map((config) => config.close()))
  } finally {
    await redis.stop()
  }
}

async function measureRest(readCounters) {
  // Instances that start together take a while to drift apart.
  await sleep(REST_SECONDS * 500)
  const before = await readCounters()
  await sleep(REST_SECONDS * 1000)
  return Object.entries(await readCounters()).map(([name, count]) => [name, (count - before[name]) / REST_SECONDS])
}

async function readEtcdCounters(endpoints) {
  const texts = await Promise.all(endpoints.map(async (url) => (await fetch(`${url}/metrics`)).text()))
  const sum = (name) =>
    [...texts.join('').matchAll(new RegExp(`^${name}(?:{.*})? (\\S+)$`, 'gm'))].reduce(
      (all, [, count]) => all + Number(count),
      0,
    )
  return {
    requests: sum('grpc_server_started_total'),
    writes: sum('etcd_server_proposals_committed_total') / endpoints.length,
    'ms of CPU, all members': 1000 * sum('process_cpu_seconds_total'),
  }
}

/** Gives a function that runs the command once, and times it. */
async function confirmer(options) {
  const cwd = project({
    'varve.config.mjs': `import { t } from 'varve'
      import { fromEtcd } from 'varve/etcd'
      export default { schema: { poolSize: t.int({ default: 0 }) }, sources: [fromEtcd(${JSON.stringify(options)})] }`,
    // The command's own clock says how long it ran on after sending the write.
    'clock.cjs': `const { subscribe } = require('node:diagnostics_channel')
      let sentAt
      subscribe('http.client.request.start', ({ request }) => { if (request.path.endsWith('/txn')) sentAt ??= performance.now() })
      process.on('exit', () => require('node:fs').writeSync(3, String(performance.now() - sentAt)))`,
  })
  return async (round) => {
    const start = performance.now()
    const args = ['-r', './clock.cjs', join(root, 'dist/varve.cjs'), 'set', 'poolSize', round, '--confirm', '60s']
    const child = spawn(process.execPath, args, { cwd, stdio: ['ignore', 'ignore', 'pipe', 'pipe'] })
    const [[code], said, fromWrite] = await Promise.all([
      once(child, 'close'),
      ...child.stdio.slice(2).map(async (stream) => (await stream.toArray()).join('')),
    ])
    if (code !== 0 || !said.includes(`confirmed by ${INSTANCES} of`)) throw new Error(said)
    return { whole: performance.now() - start, fromWrite: Number(fromWrite) }
  }
}

/** The least that clients of the gateway can do. Gives a function that makes one change, and times it. */
async function bareFleet(endpoints, prefix, answers) {
  let arrived
  const put = (endpoint, key, value, agent) =>
    post(endpoint, 'kv/put', { key: btoa(prefix + key), value: btoa(value) }, agent).on('response', (response) =>
      response.resume(),
    )
  await many((index) => {
    const [endpoint, agent] = [endpoints[index % endpoints.length], new Agent({ keepAlive: true })]
    return watchBare(endpoint, `${prefix}settings/`, (value) =>
      answers ? put(endpoint, `answers/${index}`, value, agent) : arrived(),
    )
  })
  await watchBare(endpoints[0], `${prefix}answers/`, () => arrived())
  return async (round) => {
    let waiting = INSTANCES
    const start = performance.now()
    await new Promise((resolve) => {
      arrived = () => --waiting === 0 && resolve()
      put(endpoints[0], 'settings/poolSize', round)
    })
    return performance.now() - start
  }
}

async function watchBare(endpoint, prefix, deliver) {
  const create_request = { key: btoa(prefix), range_end: btoa(prefix.replace(/\/$/, '0')) }
  const [stream] = await once(post(endpoint, 'watch', { create_request }), 'response')
  let partial = ''
  // The streams end with the server.
  stream.on('error', () => {})
  stream.setEncoding('utf8').on('data', (text) => {
    const lines = (partial + text).split('\n')
    partial = lines.pop()
    for (const line of lines) for (const { kv } of JSON.parse(line).result?.events ?? []) deliver(atob(kv.value))
  })
}

function post(endpoint, path, body, agent) {
  return request(`${endpoint}/v3/${path}`, { method: 'POST', agent }).end(JSON.stringify(body))
}
