import type { Resolver } from '../../secrets/resolver.js'
import { StoreError } from '../errors.js'
import { fetchSecret, parseReference } from '../resolver.js'
import type { VaultOptions } from './index.js'
import { refusal } from './refusals.js'
import { get } from './request.js'
import { Tokens } from './tokens.js'

const RETRIES = 3

export function createReader(options: VaultOptions): Resolver {
  const tokens = new Tokens(options.token)
  return (reference, context) =>
    tokens.share(() =>
      fetchSecret(context, RETRIES, async ({ signal }) => {
        const { url, path } = locateSecret(reference, options)
        const token = await tokens.current()
        let answer = await get(url, token, options, signal)
        if (answer.status === 403) {
          const renewed = await tokens.renew(token)
          if (renewed !== token) answer = await get(url, renewed, options, signal)
        }
        const { data, metadata } = answer.body?.data ?? {}
        if (answer.status === 200 && data && metadata) return JSON.stringify(data)
        throw refusal(answer, path, token !== undefined)
      }),
    )
}

/** The address to ask, and the path as a policy names it. */
function locateSecret(reference: string, { url: given, mount }: VaultOptions): { url: URL; path: string } {
  const url = URL.canParse(String(given)) ? new URL(String(given)) : undefined
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new StoreError(`the option url is ${given ? 'not an HTTP address' : 'missing'}`, {
      hint: "give one such as 'https://vault.internal:8200'",
    })
  }
  const { name, parameters } = parseReference(reference, ['version'])
  const parts = name.split('/')
  const engine = mount ? mount.split('/').filter(Boolean) : parts.splice(0, 1)
  // An address would resolve `..`, and so lead out of the prefix that a remote source is allowed.
  if (parts.length === 0 || [...engine, ...parts].some((part) => /^\.{0,2}$/.test(part))) {
    const hint = `write ${mount ? 'PATH' : 'MOUNT/PATH'} after ://, with no empty part, . or ..`
    throw new StoreError('it is not the path of a secret', { hint })
  }
  const version = parameters.get('version')
  if (version && !/^\d+$/.test(version)) throw new StoreError('its version is no number', { hint: 'write ?version=3' })
  const path = [...engine, 'data', ...parts]
  url.pathname = `${url.pathname.replace(/(?:\/v1)?\/?$/, '')}/v1/${path.map(encodeURIComponent).join('/')}`
  url.search = version ? `version=${version}` : ''
  return { url, path: path.join('/') }
}
