// Enough of JavaScript to find an object in a definition. What is done with it is checked by loading the result.

const NOT_CODE =
  /\/\/.*|\/\*[\s\S]*?\*\/|"(\\.|[^"\\\n])*"|'(\\.|[^'\\\n])*'|`(\\[\s\S]|[^`\\])*`|(?<=[(:,=]\s*)\/(\\.|\[(\\.|[^\]\\\n])*\]|[^/\\\n[])+\//g

/** A module's text with these lines added to the end of the group at `path` in its `schema`, if that is written out. */
export function withMembers(
  text: string,
  path: readonly string[],
  write: (indent: string) => string,
): string | undefined {
  // Each character stays in its place. Comments become blank, and what is quoted holds no bracket.
  const code = text.replace(NOT_CODE, (part) => part.replace(/^\/[/*]/.test(part) ? /[^\n]/g : /[()[\]{},]/g, ' '))
  const top = /\bschema\s*[:=]\s*(t\.group\(\s*)?\{/.exec(code)
  let open = top ? top.index + top[0].length : undefined
  for (const key of path) open &&= findGroup(code, open, key)
  if (open === undefined) return undefined
  const close = separators(code, open).at(-1) as number
  const last = code.slice(0, close).trimEnd().length
  const outer = /[ \t]*/.exec(text.slice(text.lastIndexOf('\n', open - 1) + 1))?.[0] ?? ''
  const indent = /^[ \t]*\r?\n([ \t]+)\S/.exec(text.slice(open, close))?.[1] ?? `${outer}  `
  const added = `\n${write(indent)}${outer}`
  const comma = /[{,]/.test(code[last - 1] as string) ? '' : ','
  const lines = text.includes('\r\n') ? added.replaceAll('\n', '\r\n') : added
  return text.slice(0, last) + comma + text.slice(last, close).trimEnd() + lines + text.slice(close)
}

/** Where the members of a member start. */
function findGroup(code: string, open: number, key: string): number | undefined {
  for (const start of [
    open,
    ...separators(code, open)
      .slice(0, -1)
      .map((comma) => comma + 1),
  ]) {
    const head = /^\s*(["']?)(.+?)\1\s*:\s*(t\.group\(\s*)?\{/.exec(code.slice(start))
    if (head?.[2] === key) return start + head[0].length
  }
  return undefined
}

/** The commas between an object's members, and its closing brace. */
function separators(code: string, open: number): number[] {
  const found: number[] = []
  let depth = 0
  let at = open
  for (; at < code.length; at++) {
    const mark = code[at] as string
    if ('([{'.includes(mark)) depth++
    else if (')]}'.includes(mark) && --depth < 0) break
    else if (mark === ',' && depth === 0) found.push(at)
  }
  return [...found, at]
}
