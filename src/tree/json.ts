const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g

/** Strict JSON, with integers too large for a double as bigints. What it throws never quotes the text. */
export function parseJson(text: string): unknown {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    throw new SyntaxError('the text is not valid JSON')
  }
  // An unsafe integer has 16 digits or more, so the search goes in strides and looks back only from a digit.
  for (let at = 15, digits = 0; at < text.length; at += 16 - digits) {
    for (digits = 0; (text.charCodeAt(at - digits) ^ 48) < 10; ) {
      if (++digits === 16) return restoreBigIntegers(value, text)
    }
  }
  return value
}

/** Parses the text again with its numbers in quotes, which gives the digits of each one that was rounded. */
function restoreBigIntegers(value: unknown, text: string): unknown {
  if (!/(?<![\w".+])\d{16,}(?![\w".])/.test(text)) return value
  const quoted = text.replace(STRING_OR_NUMBER, (token, number) => (number ? `"${number}"` : token))
  const root = { value }
  const pending = [[root, { value: JSON.parse(quoted) }]] as Record<string, unknown>[][]
  for (const [rounded = {}, spelt = {}] of pending) {
    for (const [key, child] of Object.entries(rounded)) {
      if (typeof child === 'object' && child !== null) pending.push([child, spelt[key]] as Record<string, unknown>[])
      else if (typeof child === 'number' && !Number.isSafeInteger(child) && /^-?\d+$/.test(spelt[key] as string)) {
        rounded[key] = BigInt(spelt[key] as string)
      }
    }
  }
  return root.value
}
