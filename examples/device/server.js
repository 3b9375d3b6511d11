// A music player's settings. `npm run demo` starts it. After `--`, `--first-boot` starts it as it leaves the factory,
// and `--no-open` keeps the browser closed.
import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { settingsHandler, toNodeHandler } from 'varve/ui'
import { cloudActions } from './plugins/cloud.js'
import { translations } from './translations.js'
import definition from './varve.config.js'

// The player's storage is a fresh folder, so that trying things out changes nothing here.
const storage = mkdtempSync(join(tmpdir(), 'varve-player-'))
const shipped = process.argv.includes('--first-boot') ? 'factory.yaml' : ''
cpSync(new URL(`storage/${shipped}`, import.meta.url), join(storage, shipped), { recursive: true })
process.on('exit', () => rmSync(storage, { recursive: true, force: true }))
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit())

// A real device would have a sign-in. For a page with nothing around it, `serveSettings` does this part.
const token = randomUUID()
const authorize = (request) => new URL(request.url).searchParams.get('token') === token && 'write'

const actions = {
  // The banner of the settings that wait for a restart offers the action with this id.
  restart: {
    label: 'Restart',
    doc: 'Puts the settings that wait for a restart into use.',
    section: 'system',
    confirm: 'The music stops for a moment.',
    async run() {
      const previous = running()
      player = boot()
      const config = await player.ready
      await previous.close()
      return `Restarted as ${config.get('network.hostname')}.`
    },
  },
  scan: {
    label: 'Scan now',
    doc: 'Looks for new music in every folder.',
    section: 'library',
    run: () => `This demo has no music. It would look in ${running().get('library.folders').join(', ')}.`,
  },
  ...cloudActions(running),
}

let player = boot()

/** Starting again is loading again: a setting with `restart` keeps its first value until then. */
function boot() {
  const env = { PLAYER_SYSTEM_SERIAL: 'MP-2041-0087', ...process.env }
  const to = ['settings.yaml', 'plugins/streaming.yaml', 'plugins/radio.yaml', 'plugins/cloud.yaml']
  // Given a definition, the page asks for what is missing or wrong, and the player starts once that is mended.
  const options = { title: 'Music player', to, authorize, actions, translations }
  const handler = settingsHandler({ ...definition, cwd: storage, env, watch: true }, options)
  const started = { ready: handler.ready, listener: toNodeHandler(handler) }
  handler.ready.then((config) => {
    started.config = config
    console.log(`${config.get('network.hostname')} is ready to play.`)
    config.on('change', (changes) => {
      for (const { path, next } of changes) console.log(`${path} is now ${JSON.stringify(next)}`)
    })
  })
  return started
}

function running() {
  if (!player.config) throw new Error('Finish the set-up first.')
  return player.config
}

const server = createServer((request, response) => player.listener(request, response))
server.listen(0, '127.0.0.1', () => {
  const url = `http://127.0.0.1:${server.address().port}/?token=${token}`
  console.log(`The player's settings are at ${url}\nIts files are in ${storage}\nPress Ctrl+C to stop.`)
  if (process.stdout.isTTY && !process.argv.includes('--no-open')) {
    const opener = { darwin: 'open', win32: 'explorer' }[process.platform] ?? 'xdg-open'
    // With no browser at hand, the printed address will do.
    spawn(opener, [url], { stdio: 'ignore', detached: true })
      .on('error', () => {})
      .unref()
  }
})
