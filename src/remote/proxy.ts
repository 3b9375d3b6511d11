import { builtin } from '../platform/builtin.js'

type Variables = Readonly<Record<string, string | undefined>>

/**
 * The proxy that the usual variables give for an address, if any. One that is no HTTP proxy is passed over, and
 * `onUnusable` gets the variable's name.
 */
export function findProxy(url: URL, env: Variables, onUnusable?: (variable: string) => void): URL | undefined {
  const lower = `${url.protocol.slice(0, -1)}_proxy`
  const variable = env[lower] === undefined ? lower.toUpperCase() : lower
  const text = env[variable]?.trim()
  // Under CGI, a visitor's `Proxy` header arrives as this variable.
  if (!text || (variable === 'HTTP_PROXY' && env.REQUEST_METHOD)) return undefined
  const exemptions = (env.no_proxy ?? env.NO_PROXY ?? '').toLowerCase().split(/[\s,]+/)
  if (exemptions.some((entry) => isExempt(url, entry))) return undefined
  const address = text.includes('://') ? text : `http://${text}`
  const proxy = URL.canParse(address) ? new URL(address) : undefined
  if (!proxy || !/^https?:$/.test(proxy.protocol)) return void onUnusable?.(variable)
  // Another machine would take a loopback address for its own.
  return isLoopback(url) && !isLoopback(proxy) ? undefined : proxy
}

/** An entry of NO_PROXY is `*`, a range of addresses, or a host with or without a port. A name covers those below it. */
function isExempt(url: URL, entry: string): boolean {
  if (entry === '*') return true
  const [, name = entry, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? []
  if (port && port !== (url.port || (url.protocol === 'https:' ? '443' : '80'))) return false
  const [host, pattern] = [bare(url.hostname), bare(name).replace(/^\*?\./, '')]
  if (builtin('node:net').isIP(host)) return isInRange(host, pattern)
  return pattern !== '' && `.${host}`.endsWith(`.${pattern}`)
}

function isInRange(address: string, range: string): boolean {
  const { BlockList, isIP } = builtin('node:net')
  const [family, size] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const)
  const [, start = '', bits = size] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? []
  if (isIP(start) !== isIP(address) || Number(bits) > size) return false
  const list = new BlockList()
  list.addSubnet(start, Number(bits), family)
  return list.check(address, family)
}

function isLoopback({ hostname }: URL): boolean {
  return /^((.+\.)?localhost|127(\.\d+){3}|::1)$/.test(bare(hostname))
}

/** Without the brackets of an IPv6 address, or the final dot of a full name. */
function bare(host: string): string {
  return host.replace(/^\[|\]$|\.$/g, '')
}
