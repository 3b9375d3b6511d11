import { mkdirSync, renameSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { freePorts, installed, isListening, launch, readyOrStopped, scratch } from './process.js'

export const hasNginx = () => installed('nginx')

/** nginx on loopback, as one process that serves a folder. `directives` go into its `server` block. */
export async function startNginx(directives = '') {
  const { dir, remove } = scratch('nginx')
  const [port] = await freePorts(1)
  const root = join(dir, 'www')
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path ${dir}/${kind};`,
  )
  const site = `server { listen 127.0.0.1:${port}; root ${root}; absolute_redirect off; ${directives} }`
  const settings = `daemon off; master_process off; pid ${dir}/pid; events {}
    http { access_log off; default_type text/plain; ${folders.join(' ')} ${site} }`
  mkdirSync(root)
  writeFileSync(join(dir, 'nginx.conf'), settings)
  let running
  const server = {
    port,
    url: `http://127.0.0.1:${port}`,
    /** Replaces a file in one step. With `modified`, it gets that time. */
    put(name, content, modified) {
      const draft = join(dir, 'draft')
      writeFileSync(draft, content)
      if (modified) utimesSync(draft, modified, modified)
      renameSync(draft, join(root, name))
    },
    root,
    async start() {
      running = launch('nginx', ['-p', dir, '-c', 'nginx.conf', '-e', 'stderr'])
      await running.until(() => isListening(port))
    },
    kill: () => running.kill(),
    signal: (name) => running.signal(name),
    async stop() {
      await running.kill()
      remove()
    },
  }
  await readyOrStopped(server.start, server.stop)
  return server
}
