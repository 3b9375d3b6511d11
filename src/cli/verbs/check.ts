import { Option } from 'commander'
import { audit, findIssues, openRuntime } from '../../internal.js'
import { isConfigError } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { formatReport, printable } from '../../report/text.js'
import { findConversions } from '../check/conversions.js'
import { findUnparsedCopies, warnIfEmpty } from '../check/sources.js'
import { definitionFor, idleProfiles } from '../load.js'
import { count, outJson, paintFor, say, styles, warn } from '../terminal.js'
import type { SharedOptions, Verb } from '../verb.js'

interface CheckOptions {
  strict?: boolean
  json?: boolean
  offline?: boolean
  convert?: boolean
}

interface Result {
  name?: string
  profile?: string
  issues: readonly Issue[]
  warnings: readonly Issue[]
}

export const check: Verb<CheckOptions> = {
  usage: 'check',
  summary: 'report every problem in the configuration',
  details:
    'It also looks for faults in the schema and for duplicate keys in JSON. Repeat --profile to check each profile by itself.',
  options: [
    new Option('--strict', 'fail on warnings too'),
    new Option('--json', 'print JSON'),
    new Option('--offline', 'ask no resolver, and check all else'),
    new Option('--no-convert', 'take typed files as they are, for files that another program reads'),
  ],
  examples: [
    ['varve check', 'as the application would start here'],
    ['varve check --strict --no-local --profile staging --profile production', 'in CI'],
    ['varve check -f values.yaml --schema values.schema.json', 'any file against a JSON Schema'],
  ],
  async run(_args, options) {
    const results: Result[] = []
    for (const profile of options.profile ?? [undefined]) results.push(await examine(profile, options))
    const fails = ({ issues, warnings }: Result) => issues.length > 0 || Boolean(options.strict && warnings.length > 0)
    const ok = !results.some(fails)
    if (options.json) {
      const all = (kind: 'issues' | 'warnings') =>
        results.flatMap((result) => result[kind].map((issue) => ({ ...issue, profile: result.profile })))
      outJson({ ok, issues: all('issues'), warnings: all('warnings') })
    } else {
      for (const [index, result] of results.entries()) {
        if (index > 0 && (fails(result) || fails(results[index - 1] as Result))) say('')
        report(result, fails(result))
      }
    }
    return ok ? 0 : 1
  },
}

async function examine(profile: string | undefined, options: SharedOptions & CheckOptions): Promise<Result> {
  try {
    const runtime = await openRuntime(
      await definitionFor(options),
      { profile, onWarning() {} },
      { offline: options.offline, isCheck: true },
    )
    const { issues, warnings, snapshot } = findIssues(runtime)
    // A faulty default that is in use has been reported already, but the schema is the place to mend it.
    const faults = audit(runtime)
    const isRepeat = (issue: Issue) =>
      faults.some(
        ({ path, message }) => path === issue.path && (message === issue.message || issue.origin?.source === 'default'),
      )
    return {
      name: runtime.setup.name,
      profile: runtime.setup.profiles.join(',') || undefined,
      issues: [
        ...faults,
        ...issues.filter((issue) => !isRepeat(issue)),
        ...findUnparsedCopies(runtime),
        ...(options.convert === false ? findConversions(snapshot ?? runtime.resolve(), issues) : []),
      ],
      warnings: [
        ...warnings.filter((warning) => !isRepeat(warning)),
        ...runtime.lateWarnings,
        ...idleProfiles(runtime, options),
        ...(issues.length > 0 ? [] : warnIfEmpty(runtime)),
      ],
    }
  } catch (error) {
    if (!isConfigError(error)) throw error
    return { profile, issues: error.issues, warnings: error.warnings }
  }
}

function report({ name, profile, issues, warnings }: Result, hasFailed: boolean): void {
  const title = printable(name && profile ? `${name} (${profile})` : (name ?? profile ?? ''))
  if (issues.length > 0) {
    say(formatReport(issues, { name: title, warnings, paint: paintFor(process.stderr) }))
    return
  }
  for (const warning of warnings) warn(warning)
  const { green, red } = styles(process.stderr)
  const noticed = count(warnings.length, 'warning')
  const verdict = hasFailed
    ? `${noticed}, which --strict does not allow`
    : `the configuration is valid${warnings.length > 0 ? `, with ${noticed}` : ''}`
  say((hasFailed ? red : green)(title ? `${title}: ${verdict}` : verdict))
}
