import { loadConfig, t } from 'varve'
import { onTestFinished, vi } from 'vitest'
import { sandbox } from '../support/sandbox.js'

export const schema = {
  port: t.port({ default: 3000 }),
  level: t.enum(['debug', 'info', 'warn'], { default: 'info' }),
  banner: t.string({ optional: true }),
  db: { host: 'localhost', poolSize: t.int({ default: 10, min: 1 }), password: t.string({ optional: true }) },
  zones: t.list(t.string(), { default: [] }),
  limits: t.map(t.int(), { default: {} }),
}

/** A configuration in a folder of its own, and all that it has said. It closes when the test ends. */
export async function open(definition = {}, files = {}) {
  const box = files.cwd ? files : sandbox(files)
  const heard = { changes: [], errors: [], saves: [], warnings: [] }
  const onWarning = (warning) => heard.warnings.push(warning)
  const config = await loadConfig({ name: 'shop', schema, ...box.options({ onWarning }), ...definition })
  onTestFinished(() => config.close())
  config.on('change', (changes) => heard.changes.push(changes))
  config.on('save', (name) => heard.saves.push(name))
  const stopHearingErrors = config.on('error', (error) => heard.errors.push(error))
  return { config, box, ...heard, stopHearingErrors }
}

export const until = (check) => vi.waitFor(check, { timeout: 20_000, interval: 5 })

export const briefly = (error) => error.issues.map(({ code, path }) => `${code} ${path}`.trim())

/** A third party's source, kept in memory. `hold('load')` makes its next load wait, once it has taken its values. */
export function remote(values = {}, name = 'remote') {
  const gates = { load: [], write: [] }
  const source = {
    name,
    values,
    loads: 0,
    async load(context) {
      source.loads++
      source.context = context
      const layer = { values: structuredClone(source.values) }
      await gates.load.shift()?.()
      if (source.failure) throw source.failure
      return layer
    },
    watch(changed) {
      source.changed = changed
    },
    async write(edits, context) {
      await gates.write.shift()?.()
      context.verify(structuredClone(source.values))
      for (const { path, value } of edits) {
        let parent = source.values
        for (const key of path.slice(0, -1)) {
          parent[key] ??= {}
          parent = parent[key]
        }
        if (value === undefined) delete parent[path.at(-1)]
        else parent[path.at(-1)] = value
      }
    },
    hold(call) {
      const gate = {}
      const released = new Promise((resolve) => Object.assign(gate, { release: resolve }))
      gate.reached = new Promise((resolve) => {
        gates[call].push(() => {
          resolve()
          return released
        })
      })
      return gate
    },
    push(next) {
      source.values = next
      source.changed()
    },
  }
  return source
}
