import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { request } from 'node:http'
import { fromEnv, fromFile, loadConfig } from 'varve'
import { serveSettings } from 'varve/ui'
import { expect, onTestFinished, vi } from 'vitest'
import { sandbox } from '../support/sandbox.js'

/** A configuration of `base.yaml`, `own.yaml` and the environment, served with `own.yaml` as the file to save to. */
export async function served({ files = {}, page, isLoaded = true, ...definition } = {}) {
  const box = sandbox(files)
  const warnings = []
  const sources = [fromFile('base.yaml', { optional: true }), fromFile('own.yaml', { optional: true }), fromEnv()]
  const onWarning = (warning) => warnings.push(warning)
  const whole = { name: 'app', sources, ...box.options({ onWarning }), ...definition }
  const config = isLoaded ? await loadConfig(whole) : undefined
  const server = await serveSettings(config ?? whole, { ...(!definition.sources && { to: 'own.yaml' }), ...page })
  onTestFinished(async () => {
    await server.close()
    await server.ready.then(
      (loaded) => loaded.close(),
      () => {},
    )
  })
  return { box, config, warnings, server, url: server.url, ...client(server.url) }
}

/** Talks to the routes as another front end would. `heard` keeps every byte that came back. */
export function client(url, headers) {
  const heard = []
  const address = (route, query = '') =>
    new URL(`${new URL(url).pathname.replace(/\/?$/, '/')}api/${route}${new URL(url).search}${query}`, url)
  const call = async (route, init, query) => {
    const response = await fetch(address(route, query), init)
    heard.push(await response.text())
    return { status: response.status, ...JSON.parse(heard.at(-1)) }
  }
  const post = (route, body = {}) =>
    call(route, { method: 'POST', headers: { ...JSON_TYPE, ...headers }, body: JSON.stringify(body) })
  const settings = async () => (await call('state')).settings
  return {
    heard,
    address,
    post,
    get: (route) => call(route),
    settings,
    state: (after) => call('state', {}, after && `&after=${after}`),
    layout: (language = 'en') => call('layout', { headers: { 'accept-language': language } }),
    /** Each change is a value, `RESET`, `UNSET`, or a function that edits the value that was seen. */
    async save(changes, seen, { route = 'save', ...more } = {}) {
      const entries = seen ?? (await settings())
      const change = ([path, given]) => {
        const { stamp = '', value } = structuredClone(entries[path] ?? {})
        if (given === RESET) return { path, stamp, reset: true }
        if (given === UNSET) return { path, stamp, unset: true }
        if (typeof given === 'function') given(value)
        return { path, stamp, value: typeof given === 'function' ? value : given }
      }
      return post(route, { changes: Object.entries(changes).map(change), ...more })
    },
  }
}

export const RESET = Symbol('reset')
export const UNSET = Symbol('unset')
export const JSON_TYPE = { 'content-type': 'application/json' }

/** Every control of a layout, by path. */
export function controlsIn({ pages }) {
  const flat = (item) => (item.type === 'section' ? item.items.flatMap(flat) : [[item.path, item]])
  return Object.fromEntries(pages.flatMap(flat))
}

/** The status of a request with headers that `fetch` would not send. The body goes in chunks, with no length. */
export function statusOf(url, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, options, (response) => resolve(response.resume().statusCode)).on('error', reject)
    if (body) outgoing.write(body)
    outgoing.end()
  })
}

/** Starts a server on loopback for one test, and gives its origin. */
export async function listening(server) {
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => void server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

/** Runs a program that serves the page, for one test. Gives what it has printed once that holds its URL. */
export async function started(args, options) {
  const child = spawn(process.execPath, args, { env: { PATH: process.env.PATH }, ...options })
  const ended = once(child, 'close')
  const output = { stdout: '', stderr: '' }
  for (const name of Object.keys(output)) child[name].on('data', (chunk) => (output[name] += chunk))
  const stop = async () => {
    child.kill()
    return (await ended)[0]
  }
  onTestFinished(stop)
  const url = await vi.waitFor(() => /http:\S+(?=\n)/.exec(output.stdout)?.[0] ?? expect.fail(output.stderr), 30_000)
  return { url, output, stop }
}
