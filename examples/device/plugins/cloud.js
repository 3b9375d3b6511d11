// A plug-in whose own program reads one flat file. `section` gives the page its shape, and moves no key.
import { randomUUID } from 'node:crypto'
import { t } from 'varve'

const signedIn = { 'plugins.cloud.signedIn': true }
const signedOut = { 'plugins.cloud.signedIn': false }
const account = { section: 'Account' }
const sound = { section: 'Sound' }
const offline = { section: 'Downloads' }
const connection = { section: 'Connection' }

export const cloud = t.group(
  {
    signedIn: t.boolean({ default: false, hidden: true }),
    refreshToken: t.string({ optional: true, hidden: true }),
    deviceName: t.string({ optional: true, max: 30, placeholder: 'The name on the network', ...account }),
    member: t.email({ optional: true, readOnly: true, label: 'Signed in as', visibleIf: signedIn, ...account }),
    shareHistory: t.boolean({ default: false, label: 'Share what I play', ...account }),
    explicit: t.boolean({ default: true, label: 'Allow explicit lyrics', ...account }),
    bitrate: t.enum([96, 160, 320], { default: 160, label: 'Bit rate (kbit/s)', ...sound }),
    normalize: t.boolean({ default: true, label: 'Even out the volume', ...sound }),
    gain: t.number({ default: 0, min: -6, max: 6, label: 'Gain (dB)', visibleIf: { normalize: true }, ...sound }),
    autoplay: t.boolean({ default: true, doc: 'Goes on with similar music.', ...sound }),
    buffer: t.duration({ default: '5s', min: '1s', max: '1m', ...sound }),
    download: t.boolean({ default: false, label: 'Keep favourites on the player', ...offline }),
    downloadFolder: t.string({ default: '/media/cloud', label: 'Folder', visibleIf: { download: true }, ...offline }),
    downloadLimit: t.bytes({ default: '2GB', max: '64GB', label: 'Room', visibleIf: { download: true }, ...offline }),
    keepFor: t.duration({ default: '30d', min: '1d', visibleIf: { download: true }, ...offline }),
    server: t.url({ default: 'https://cloud.example', ...connection }),
    timeout: t.duration({ default: '30s', min: '1s', max: '5m', ...connection }),
    retries: t.int({ default: 3, min: 0, max: 10, ...connection }),
    discoverable: t.boolean({ default: true, label: 'Show to phones nearby', ...connection }),
    verbose: t.boolean({ default: false, label: 'Detailed log', restart: true, ...connection }),
  },
  { label: 'Cloud music' },
)

/** The plug-in's buttons. `current` gives the configuration that the player runs on. */
export function cloudActions(current) {
  const store = (values) => current().scope('plugins.cloud').save(values, { to: 'plugins/cloud.yaml' })
  return {
    signIn: {
      label: 'Sign in',
      doc: 'Play the music that you keep in the cloud.',
      after: 'plugins.cloud.deviceName',
      visibleIf: signedOut,
      inputs: { email: t.email(), password: t.string({ min: 8, doc: 'In this demo, any will do.' }) },
      async run({ email }) {
        // A real plug-in would trade the password for this token. The password itself is never stored.
        await store({ signedIn: true, member: email, refreshToken: randomUUID() })
        return 'You are signed in.'
      },
    },
    signOut: {
      label: 'Sign out',
      after: 'plugins.cloud.member',
      visibleIf: signedIn,
      async run() {
        await store({ signedIn: false, member: undefined, refreshToken: undefined })
        return 'You are signed out.'
      },
    },
    terms: { label: 'Terms of use', section: 'Account', href: 'https://cloud.example/terms' },
    tryServer: {
      label: 'Try this server',
      after: 'plugins.cloud.timeout',
      inputs: ['plugins.cloud.server', 'plugins.cloud.timeout'],
      run: ({ 'plugins.cloud.server': server, 'plugins.cloud.timeout': timeout }) =>
        `This demo stays offline. It would give ${new URL(server).host} ${timeout / 1000} seconds to answer.`,
    },
  }
}
