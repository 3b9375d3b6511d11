import { execFile } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { CreateBucketCommand, HeadBucketCommand, S3Client } from '@aws-sdk/client-s3'
import { freePorts, installed, launch, readyOrStopped, scratch } from './process.js'

export const hasS3 = () => installed('radosgw', 'radosgw-admin', 'ceph', 'ceph-mon', 'ceph-osd', 'monmaptool')

const credentials = { accessKeyId: 'test-access', secretAccessKey: 'test-secret-key' }

/** Ceph's S3 gateway on loopback, over one monitor and one disk in memory, with one bucket. */
export async function startS3(bucket = 'settings') {
  const { dir, remove } = scratch('ceph')
  const [port, monitorPort] = await freePorts(2)
  const [cluster, disk, monitor] = [randomUUID(), randomUUID(), `v2:127.0.0.1:${monitorPort}`]
  const options = { env: { PATH: process.env.PATH, CEPH_CONF: join(dir, 'ceph.conf') }, cwd: dir }
  const run = (program, ...args) => promisify(execFile)(program, args, { ...options, timeout: 150_000 })
  const daemons = []
  const start = (program, ...args) => daemons[daemons.push(launch(program, ['-f', ...args], options)) - 1]
  const stop = async () => {
    await Promise.all(daemons.map((daemon) => daemon.kill()))
    remove()
  }
  const endpoint = `http://127.0.0.1:${port}`
  const client = (more) => new S3Client({ endpoint, region: 'us-east-1', forcePathStyle: true, credentials, ...more })
  const startGateway = async (FirstCommand) => {
    const admin = client({ maxAttempts: 1 })
    await start('radosgw').until(() => admin.send(new FirstCommand({ Bucket: bucket })))
    admin.destroy()
  }

  for (const folder of ['mon', 'osd', 'rgw']) mkdirSync(join(dir, folder))
  writeFileSync(options.env.CEPH_CONF, settings({ dir, cluster, monitor, port }))
  await readyOrStopped(async () => {
    await run('monmaptool', '--create', '--fsid', cluster, '--addv', 'a', `[${monitor}]`, 'monmap')
    await run('ceph-mon', '-i', 'a', '--mkfs', '--monmap', 'monmap')
    start('ceph-mon', '-i', 'a')
    await run('ceph', 'osd', 'new', disk)
    await run('ceph-osd', '-i', '0', '--mkfs', '--osd-uuid', disk)
    start('ceph-osd', '-i', '0')
    const keys = ['--access-key', credentials.accessKeyId, '--secret-key', credentials.secretAccessKey]
    await run('radosgw-admin', 'user', 'create', '--uid', 'test', '--display-name', 'test', ...keys)
    await startGateway(CreateBucketCommand)
  }, stop)
  const gateway = {
    start: () => startGateway(HeadBucketCommand),
    kill: () => daemons.at(-1).kill(),
    signal: (name) => daemons.at(-1).signal(name),
  }
  return { port, endpoint, bucket, credentials, client, gateway, stop }
}

function settings({ dir, cluster, monitor, port }) {
  const everyone = {
    fsid: cluster,
    mon_host: monitor,
    public_addr: '127.0.0.1',
    cluster_addr: '127.0.0.1',
    ms_mon_client_mode: 'crc',
    admin_socket: '',
    run_dir: dir,
    crash_dir: dir,
    log_file: join(dir, '$name.log'),
    mon_cluster_log_file: join(dir, 'cluster.log'),
    osd_objectstore: 'memstore',
    osd_crush_chooseleaf_type: 0,
    // Each new pool waits for a map, and the monitor would gather changes for a second before it makes one.
    paxos_propose_interval: 0.02,
    paxos_min_wait: 0.01,
    rgw_frontends: `beast endpoint=127.0.0.1:${port}`,
    rgw_thread_pool_size: 16,
  }
  for (const part of ['cluster', 'service', 'client']) everyone[`auth_${part}_required`] = 'none'
  for (const count of ['size', 'pg_num', 'pgp_num']) everyone[`osd_pool_default_${count}`] = 1
  for (const daemon of ['mon', 'osd', 'rgw']) everyone[`${daemon}_data`] = join(dir, daemon)
  const lines = Object.entries(everyone).map(([name, value]) => `${name} = ${value}`)
  return ['[global]', ...lines, '[mon]', `public_addr = ${monitor}`, ''].join('\n')
}
