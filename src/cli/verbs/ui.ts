import { Option } from 'commander'
import { type Config, runtimeOf } from '../../internal.js'
import * as serve from '../../ui/http/serve.js'
import { UsageError } from '../failure.js'
import { findAuthor } from '../fleet/options.js'
import { definitionFor, idleProfiles } from '../load.js'
import { out, say, warn } from '../terminal.js'
import { collect, type Verb } from '../verb.js'

export const ui: Verb<{ port?: string; to?: string[] }> = {
  usage: 'ui',
  summary: 'edit the settings in a browser',
  details:
    'Serves the settings page on 127.0.0.1 until it is stopped, and prints its URL. The URL holds a fresh token, without which nothing is served. The page follows changes to the files, and opens on what is missing or wrong if they are not valid.',
  options: [
    new Option('--port <number>', 'the port (default: any free one)'),
    new Option(
      '--to <source>',
      'a file or source to save to; repeat it for mounted ones (default: config/local.*, else the only writable one)',
    ).argParser(collect),
  ],
  examples: [
    ['varve ui', 'save changes in config/local.*'],
    ['varve ui -f settings.yaml --port 8080', 'edit one file, on a port that ssh -L can forward'],
  ],
  async run(_args, options) {
    const { port = '0', to } = options
    if (!/^\d+$/.test(port) || Number(port) > 65_535) throw new UsageError(`--port ${port} is no port from 0 to 65535`)
    const definition = await definitionFor({ ...options, watch: true })
    const { server, subject } = await serve.startServer(definition, { port: Number(port), to }, findAuthor({}).by)
    const stopped = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve))
    const { issues } = subject
    if (issues) say('The configuration is not valid. The page opens on what is to be mended:')
    for (const issue of issues ?? []) warn(issue)
    const report = (config: Config) => {
      if (issues) say('The configuration is valid now.')
      for (const warning of idleProfiles(runtimeOf(config), options)) warn(warning)
      config.on('save', (source) => say(`saved to ${source}`))
    }
    server.ready.then(report, () => {})
    out(`${server.url}\n`)
    say('Open that address in a browser. Ctrl-C stops the server.')
    await stopped
    await subject.config?.close()
    await server.close()
    return 0
  },
}
