// Spellings that other tools write. They are tried only where the usual ones do not fit.

/** The digits of `0o640`, of YAML 1.1's `1_000`, and of `1.048576e+06`, as Helm prints any number from a million up. */
export function toDigits(text: string): string | undefined {
  const trimmed = text.trim()
  if (/^0o[0-7]+$/.test(trimmed)) return String(BigInt(trimmed))
  if (/^-?[1-9]\d{0,2}(_\d{3})+$/.test(trimmed)) return trimmed.replaceAll('_', '')
  const isWhole = /^-?\d(\.\d+)?e\+\d\d$/.test(trimmed) && Number.isSafeInteger(Number(trimmed))
  return isWhole ? String(Number(trimmed)) : undefined
}

/** `PT1M30S` as `1m30s`, and the forms of `toDigits`. */
export function respellDuration(text: string): string | undefined {
  const isIso = /^P(?=.*\d)(\d+W)?(\d+D)?(T(\d+H)?(\d+M)?(\d+(\.\d+)?S)?)?$/.test(text)
  return isIso ? text.replace(/[PT]/g, '').toLowerCase() : toDigits(text)
}

/** Whether this is a database's URL, which may name several hosts, a socket or none, as the URL standard does not allow. */
export function isDatabaseUrl(text: string): boolean {
  const [, start, hosts = '', rest] =
    /^([a-z][\w+.-]*:\/\/(?:[^/?#]{0,4096}@)?)((?:tcp|unix)\([^()\s]+\)|[^/?#;]*)([/?;].*)?$/i.exec(text) ?? []
  if (!start) return false
  // `user:pa/ss@host` is a password that lacks its escapes, and no host named `user`.
  if (!start.endsWith('@') && rest?.split('?')[0]?.includes('@') && rest[0] === '/') return false
  if (/^(https?|wss?|ftp|file):/i.test(start) && !/:\d+,/.test(hosts)) return false
  if (hosts.endsWith(')')) return true
  return hosts.split(',').every((host) => URL.canParse(`x://${/^(:|$)/.test(host) ? 'h' : ''}${host}`))
}
