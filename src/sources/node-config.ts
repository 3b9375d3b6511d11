import type { Issue, Origin } from '../report/issue.js'
import { formatPath, type Segment } from '../tree/path.js'
import { entriesOf, own } from '../tree/tree.js'
import { displayPath, resolvePath } from './files/paths.js'
import type { SourceContext } from './source.js'

const WAYS_OVER: Record<string, string> = {
  NODE_CONFIG:
    'Give each key its own variable, or list the sources yourself, with fromObject(JSON.parse(process.env.NODE_CONFIG))',
  NODE_CONFIG_DIR: 'Add fromProfileFiles(process.env.NODE_CONFIG_DIR) to the sources',
  NODE_CONFIG_ENV: "Use the option profile: { env: ['NODE_CONFIG_ENV', 'NODE_ENV'] }",
  NODE_CONFIG_PARSER: 'Use the option parsers',
}

/** Warns of each of node-config's own variables that asks for something else than is being read. */
export function warnOfVariables(context: SourceContext): void {
  const { env, cwd, profiles } = context
  for (const [variable, hint] of Object.entries(WAYS_OVER)) {
    const text = env[variable]?.trim()
    if (!text || text === '{}') continue
    if (variable === 'NODE_CONFIG_ENV' && text.split(',').every((name) => profiles.includes(name.trim()))) continue
    const file = variable === 'NODE_CONFIG_DIR' ? displayPath(resolvePath(cwd, text), cwd) : undefined
    if (file === 'config') continue
    const origin = { source: 'env', variable, ...(file && { file }) }
    context.warn({
      code: 'ignored',
      path: '',
      message: `${variable} is node-config's, and has no effect`,
      origin,
      hint,
    })
  }
}

const WRAPPERS: Record<string, [call: string, hint: string]> = {
  DeferredConfig: ['defer()', 'Work the value out with the option derive'],
  RawConfig: ['raw()', 'Give the value itself, or make it with the option derive'],
}

/** Warns of what only node-config would unwrap, among the values of a module. */
export function findWrappers(values: unknown, origin: Origin, deepest: number): Issue[] {
  const warnings: Issue[] = []
  // The limits have not been checked yet, and a module's values may hold a cycle.
  const seen = new Set<unknown>()
  const visit = (value: unknown, path: Segment[]): void => {
    if (typeof value !== 'object' || value === null || seen.has(value) || path.length > deepest) return
    seen.add(value)
    const [call, hint] = own(WRAPPERS, Object.getPrototypeOf(value)?.constructor?.name) ?? []
    const message = `is node-config's ${call}, which Varve does not resolve`
    if (call) warnings.push({ code: 'invalid', path: formatPath(path), message, origin, hint })
    for (const [segment, child] of entriesOf(value)) visit(child, [...path, segment])
  }
  visit(values, [])
  return warnings
}
