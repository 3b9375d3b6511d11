// Spellings that are valid, but that seldom mean what they say. This file is loaded only once one has been seen.
import type { Issue, Origin } from '../report/issue.js'
import { formatPath, type Segment } from '../tree/path.js'
import { forEachLeaf } from '../tree/tree.js'
import type { Positions } from './positions.js'

/** Warns of each Windows path whose backslashes double quotes have made into escapes. */
export function findEscapedPaths(values: unknown, positions: Positions, looksLikePath: RegExp): Issue[] {
  const warnings: Issue[] = []
  forEachLeaf(values, (value, path) => {
    const written = typeof value === 'string' ? positions.spelling(path) : undefined
    if (written?.search(looksLikePath) !== 0) return
    const inner = written.slice(1, -1)
    // A path that doubles some of its backslashes means one by each pair, except for the pair that starts a share.
    const meant = inner.replace(/(?!^\\\\[^\\])\\([\\"'])/g, '$1')
    if (value === meant || value === inner) return
    warnings.push({
      code: 'ambiguous',
      path: formatPath(path),
      message: `looks like a Windows path, but its ${written[0] === '"' ? 'double ' : ''}quotes make a backslash start an escape, such as \\n for a line break`,
      origin: positions.locate(path),
      hint: 'Write / or \\\\ for each backslash; except in JSON, single quotes keep them too',
    })
  })
  return warnings
}

/** Warns of a number such as `0640`, which YAML 1.1, `chmod` and C read as octal. */
export function doubtOctal(
  written: unknown,
  path: readonly Segment[],
  locate: () => Origin | undefined,
  isSecret = true,
): Issue | undefined {
  const digits = /^0+([1-7][0-7]+)$/.exec(String(written))?.[1]
  if (digits === undefined) return undefined
  return {
    code: 'ambiguous',
    path: formatPath(path),
    message: 'starts with 0, but is read as a decimal number',
    origin: locate(),
    hint: isSecret
      ? 'Start an octal number with 0o, and a decimal one with no 0'
      : `Write 0o${digits} for octal, or ${digits}`,
  }
}
