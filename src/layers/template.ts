export type Part = string | Reference

/** `${name}`, or a name with one of the operators of sh and Compose, as in `${name:-word}`. */
export interface Reference {
  name: string
  /** `-` gives the word if the name is unset, `+` if it is set, and `?` fails with it. A colon takes empty for unset. */
  operator?: string
  word?: Part[]
}

/** Splits a template into its parts. `$${` is a literal `${`, and a bare `$` is text. Gives a word for what is wrong. */
export function parseTemplate(text: string, deepest: number): Part[] | 'unclosed' | 'deep' {
  // `${db-host}` names a key, so an operator needs its colon, except after a name in capitals.
  const token = /\$\$\{|\$\{(?:([^{}$]*?)(:[-=+?])|([A-Z_][A-Z\d_]*)([-=+?])|([^{}$]*)\})|\$\{|[{}]/g
  const open: { parts: Part[]; braces: number }[] = [{ parts: [], braces: 0 }]
  let done = 0
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const found = match[0]
    const name = match[1] ?? match[3] ?? match[5]
    const inner = open.at(-1) as (typeof open)[number]
    inner.parts.push(text.slice(done, match.index))
    done = token.lastIndex
    if (found === '${') return 'unclosed'
    if (name !== undefined) {
      const operator = match[2] ?? match[4]
      const word = operator ? [] : undefined
      inner.parts.push({ name: name.trim(), operator, word })
      if (word && open.push({ parts: word, braces: 0 }) > deepest) return 'deep'
    } else if (found === '}' && inner.braces === 0 && open.length > 1) open.pop()
    else {
      // Braces inside a fallback pair up, so that it can hold JSON.
      inner.braces = Math.max(0, inner.braces + (found === '}' ? -1 : 1))
      inner.parts.push(found === '$${' ? '${' : found)
    }
  }
  return open.length > 1 ? 'unclosed' : [...(open[0]?.parts ?? []), text.slice(done)].filter((part) => part !== '')
}

/** The name that `${EU-WEST}` would be without an operator, which is tried first. */
export function wholeName({ name, operator, word = [] }: Reference): string | undefined {
  const isPlain = operator && operator !== ':-' && word.every((part) => typeof part === 'string')
  return isPlain ? name + operator + word.join('') : undefined
}

/** The variables and keys that a template refers to, in its fallbacks too. */
export function namesInTemplate(text: string, deepest = Infinity): string[] {
  const collect = (part: Part): string[] =>
    typeof part === 'string' ? [] : [wholeName(part) ?? [], part.name, ...(part.word ?? []).map(collect)].flat()
  const parts = parseTemplate(text, deepest)
  return Array.isArray(parts) ? parts.flatMap(collect) : []
}

/** The template that expands to exactly this text. */
export function escapeTemplate(text: string): string {
  return text.replaceAll('${', () => '$${')
}
