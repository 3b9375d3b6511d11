/** Puts the parts in the places of `{0}`, `{1}` and so on. */
export function fill(template: string, ...parts: (string | number)[]): string {
  return template.replace(/\{(\d)\}/g, (place, index) => String(parts[index] ?? place))
}

export function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}
