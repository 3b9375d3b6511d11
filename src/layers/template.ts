/** Text, or `${name}`, or `${name:-fallback}`. */
export type Part = string | { name: string; fallback?: Part[] }

/** Splits a template into its parts. `$${` is a literal `${`, and a bare `$` is text. Gives a word for what is wrong. */
export function parseTemplate(text: string, deepest: number): Part[] | 'unclosed' | 'deep' {
  const token = /\$\$\{|\$\{([^{}$]*?)(\}|:-)|\$\{|[{}]/g
  const open: { parts: Part[]; braces: number }[] = [{ parts: [], braces: 0 }]
  let done = 0
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [found, name, end] = match
    const inner = open.at(-1) as (typeof open)[number]
    inner.parts.push(text.slice(done, match.index))
    done = token.lastIndex
    if (found === '${') return 'unclosed'
    if (name !== undefined) {
      const fallback = end === '}' ? undefined : []
      inner.parts.push({ name: name.trim(), fallback })
      if (fallback && open.push({ parts: fallback, braces: 0 }) > deepest) return 'deep'
    } else if (found === '}' && inner.braces === 0 && open.length > 1) open.pop()
    else {
      // Braces inside a fallback pair up, so that it can hold JSON.
      inner.braces = Math.max(0, inner.braces + (found === '}' ? -1 : 1))
      inner.parts.push(found === '$${' ? '${' : found)
    }
  }
  return open.length > 1 ? 'unclosed' : [...(open[0]?.parts ?? []), text.slice(done)].filter((part) => part !== '')
}

/** The variables and keys that a template refers to, in its fallbacks too. */
export function namesInTemplate(text: string): string[] {
  const collect = (part: Part): string[] =>
    typeof part === 'string' ? [] : [part.name, ...(part.fallback ?? []).flatMap(collect)]
  const parts = parseTemplate(text, Infinity)
  return Array.isArray(parts) ? parts.flatMap(collect) : []
}

/** The template that expands to exactly this text. */
export function escapeTemplate(text: string): string {
  return text.replaceAll('${', () => '$${')
}
