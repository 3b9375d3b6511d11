import { defineConfig, fromEnv, fromFile, mount, t } from 'varve'
import { cloud } from './plugins/cloud.js'
import { radio } from './plugins/radio.js'
import { streaming } from './plugins/streaming.js'

const plugins = { streaming, radio, cloud }

export default defineConfig({
  name: 'player',
  schema: {
    playback: t.group(
      {
        output: t.enum(['jack', 'hdmi', 'usb'], { default: 'jack', doc: 'Where the sound goes.', restart: true }),
        gapless: t.boolean({ default: true, label: 'Gapless playback', doc: 'No silence between tracks.' }),
        crossfade: t.duration({ default: '0s', max: '12s', visibleIf: { 'playback.gapless': false } }),
        volume: {
          start: t.int({ default: 30, min: 0, max: 100, widget: 'slider', label: 'Volume at start' }),
          limit: t.int({ default: 100, min: 10, max: 100, widget: 'slider', label: 'Highest volume' }),
          levelling: t.enum(['off', 'track', 'album'], {
            default: 'off',
            widget: 'radio',
            doc: 'Plays quiet and loud recordings at one level.',
          }),
        },
      },
      { doc: 'How your music sounds.' },
    ),
    network: t.group(
      {
        hostname: t.string({
          pattern: /^[a-z\d][a-z\d-]*$/,
          message: 'use small letters, digits and hyphens',
          label: 'Name on the network',
          placeholder: 'living-room',
          restart: true,
        }),
        dhcp: t.boolean({ default: true, label: 'Automatic address (DHCP)', doc: 'Your router chooses the address.' }),
        static: t.group(
          {
            address: t.ip({ optional: true, label: 'IP address' }),
            netmask: t.ip({ default: '255.255.255.0' }),
            gateway: t.ip({ optional: true, doc: "Usually your router's address." }),
          },
          { label: 'Static address', visibleIf: { 'network.dhcp': false } },
        ),
        wifi: t.group(
          { name: t.string({ optional: true, label: 'Network name' }), password: t.string({ optional: true, min: 8 }) },
          { label: 'Wi-Fi' },
        ),
      },
      { doc: 'How the player reaches your home network.' },
    ),
    library: {
      folders: t.list(t.string({ min: 1 }), { default: [], label: 'Music folders' }),
      shares: t.map(t.url(), { default: {}, label: 'Network drives', doc: 'Each appears under its name.' }),
      ignore: t.string({ default: '', widget: 'textarea', label: 'Files to skip', doc: 'One pattern on each line.' }),
      backup: t.group(
        { target: t.url({ label: 'Copy to' }), every: t.duration({ default: '1d', min: '1h' }) },
        { optional: true, label: 'Backup' },
      ),
    },
    plugins: t.group(plugins, { label: 'Plug-ins', doc: 'Each keeps its settings in a file of its own.' }),
    system: {
      serial: t.string({ default: 'unknown', label: 'Serial number' }),
      region: t.enum(['eu', 'us', 'jp'], { doc: 'Decides which radio channels Wi-Fi may use.' }),
      updates: t.enum(['stable', 'beta', 'never'], { default: 'stable' }),
      logDays: t.int({ default: 7, min: 1, max: 90, label: 'Days to keep the log' }),
    },
  },
  sources: [
    fromFile('factory.yaml'),
    fromFile('settings.yaml', { optional: true }),
    Object.keys(plugins).map((name) => mount(`plugins.${name}`, fromFile(`plugins/${name}.yaml`, { optional: true }))),
    fromEnv(),
  ],
  check: ({ network }) =>
    network.dhcp || network.static.address
      ? []
      : [{ path: 'network.static.address', message: 'is needed while DHCP is off' }],
})
