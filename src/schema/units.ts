const MILLISECONDS: [RegExp, number][] = [
  [/^(ms|msecs?|millis|milliseconds?)$/, 1],
  [/^(us|\u00B5s|\u03BCs|usecs?)$/, 0.001],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
  [/^(w|weeks?)$/, 604_800_000],
]

/** Milliseconds, from `250`, `1.5s` or `1h 30m`. Months and years have no fixed length, so `1M` is refused. */
export function parseDuration(text: string): number | undefined {
  const trimmed = text.trim()
  if (/^\d+(\.\d+)?$/.test(trimmed)) return safe(Number(trimmed))
  const part = /(\d+(?:\.\d+)?|\.\d+) *([a-z\u00B5\u03BC]+) */iy
  let total = 0
  do {
    const [, amount, unit = 'M'] = part.exec(trimmed) ?? []
    const size = unit === 'M' ? undefined : MILLISECONDS.find(([names]) => names.test(unit.toLowerCase()))?.[1]
    if (size === undefined) return undefined
    total += Number(amount) * size
  } while (part.lastIndex < trimmed.length)
  // 1.1 * 1000 is 1100.0000000000002 in binary.
  return safe(Number(total.toPrecision(15)))
}

/** Bytes, from `512`, `64kB` (powers of 1000) or `2MiB` (powers of 1024). The `B` may be left out. */
export function parseBytes(text: string): number | undefined {
  const [, amount, prefix, binary] = /^(\d+(?:\.\d+)?) *(?:([kmgtp])(i)?)?(?:b|bytes?)?$/i.exec(text.trim()) ?? []
  if (amount === undefined) return undefined
  if (prefix === undefined) return amount.includes('.') ? undefined : safe(Number(amount))
  return safe(Math.round(Number(amount) * (binary ? 1024 : 1000) ** ('kmgtp'.indexOf(prefix.toLowerCase()) + 1)))
}

function safe(amount: number): number | undefined {
  return amount <= Number.MAX_SAFE_INTEGER ? amount : undefined
}
