const START = 8
const FEW = 200

/** Makes a function that gives the spellings of these secrets that a text holds, longest first. */
export function createFinder(secrets: readonly string[]): (text: string) => string[] {
  const forms = [...new Set(secrets.flatMap(spell))].filter((form) => form.trim() !== '')
  const findCandidates = forms.length > FEW ? indexByStart(forms) : () => forms
  return (text) =>
    findCandidates(text)
      .filter((form) => text.includes(form))
      .sort((one, other) => other.length - one.length)
}

/** A secret as it is, and as it stands in JSON, in what `util.inspect` prints, and in or out of a URL. */
function spell(secret: string): string[] {
  if (secret.trim() === '') return []
  const escaped = JSON.stringify(secret).slice(1, -1)
  const forms = [secret, secret.trim(), escaped, escaped.replaceAll('\\"', '"')]
  // A PEM key is often printed a line at a time.
  if (secret.includes('\n')) forms.push(...(secret.match(/^[\w+/=]{16,}(?=\r?$)/gm) ?? []))
  for (const convert of [encodeURIComponent, decodeURIComponent]) {
    try {
      forms.push(convert(secret))
    } catch {
      // It has no such spelling.
    }
  }
  return forms
}

/** Looks forms up by their first characters, or many messages and many secrets would take the square of the time. */
function indexByStart(forms: readonly string[]): (text: string) => string[] {
  const byStart = new Map<string, string[]>()
  for (const form of forms) {
    const start = form.slice(0, START)
    if (!byStart.get(start)?.push(form)) byStart.set(start, [form])
  }
  return (text) => {
    const starts = new Set<string>()
    for (let at = 0; at < text.length; at++) {
      for (let length = 1; length <= START; length++) starts.add(text.slice(at, at + length))
    }
    return [...starts].flatMap((start) => byStart.get(start) ?? [])
  }
}
