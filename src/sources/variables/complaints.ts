import type { Issue, Origin } from '../../report/issue.js'
import { type Limits, limitIssue } from '../../report/limits.js'
import { formatPath } from '../../tree/path.js'
import type { Assignment } from '../source.js'

interface VariableSource {
  limits: Limits
  originOf(name: string): Origin
}

export function setTwice(first: Assignment, second: string, source: VariableSource): Issue {
  return {
    code: 'ambiguous',
    path: formatPath(first.path),
    message: `is set by both ${first.name} and ${second}, to different values`,
    origin: source.originOf(second),
    hint: 'remove one of them',
  }
}

export function tooDeep(name: string, { limits, originOf }: VariableSource): Issue {
  return limitIssue('depth', limits, { ...originOf(name), variable: `${name.slice(0, 40)}...` }, "a variable's name")
}

export function notReadHere(name: string, origin: Origin): Issue {
  return {
    code: 'unknown',
    path: '',
    message: `${name} has no effect in a file`,
    origin,
    hint: 'Set it in the environment',
  }
}
