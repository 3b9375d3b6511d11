/** A build trick that no longer matches must fail the build, and not quietly stop working. */
export function replaceOrFail(text, pattern, replacement) {
  const replaced = text.replace(pattern, replacement)
  if (replaced === text) throw new Error(`The build expected to find ${pattern}`)
  return replaced
}
