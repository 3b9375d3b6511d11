// A stand-in for Vault and OpenBao. It follows their HTTP API reference for reading from a KV engine of version 2.
import { onTestFinished } from 'vitest'
import { startHttp } from './http.js'

export const DELETED = Symbol('a deleted version')
export const DESTROYED = Symbol('a destroyed version')

/**
 * `secrets` maps `namespace/mount/path` to its versions, oldest first. `tokens` maps each valid token to the prefix of
 * the paths that its policy can read. Everything on the result can be changed at any time.
 */
export async function startVault(secrets, { tls, ...more } = {}) {
  const handle = (request, response) => {
    const [status, body] = read(request, vault)
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body))
  }
  const site = await startHttp(handle, tls)
  onTestFinished(() => site.stop())
  const vault = { site, handle, url: site.url, secrets, mounts: ['secret'], tokens: { root: '' }, ...more }
  return vault
}

function read({ url, headers }, { secrets, mounts, tokens, isSealed }) {
  const { pathname, searchParams } = new URL(url, 'http://vault.test')
  const namespace = headers['x-vault-namespace']?.replace(/\/?$/, '/') ?? ''
  const path = namespace + decodeURIComponent(pathname).replace(/^\/v1\//, '')
  const token = headers['x-vault-token']
  if (isSealed) return [503, { errors: ['Vault is sealed'] }]
  if (!token) return [403, { errors: ['permission denied'] }]
  if (!(token in tokens)) return [403, { errors: ['2 errors occurred:\n\t* permission denied\n\t* invalid token\n\n'] }]
  if (!path.startsWith(tokens[token])) return [403, { errors: ['1 error occurred:\n\t* permission denied\n\n'] }]

  const mount = mounts.find((each) => path.startsWith(`${each}/`))
  if (!mount) return [404, { errors: [`no handler for route "${path}". route entry not found.`] }]
  if (!path.startsWith(`${mount}/data/`)) {
    return [404, { data: null, warnings: ['Invalid path for a versioned K/V secrets engine.'] }]
  }
  const versions = [secrets[mount + path.slice(`${mount}/data`.length)] ?? []].flat()
  const version = Number(searchParams.get('version')) || versions.length
  const data = versions[version - 1]
  if (!data) return [404, { errors: [] }]
  const time = '2026-01-05T10:00:00.000000Z'
  const metadata = {
    created_time: time,
    custom_metadata: null,
    deletion_time: data === DELETED ? time : '',
    destroyed: data === DESTROYED,
    version,
  }
  const isGone = typeof data === 'symbol'
  return [isGone ? 404 : 200, { lease_duration: 0, data: { data: isGone ? null : data, metadata }, warnings: null }]
}
