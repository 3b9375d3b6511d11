// Code that reads `process.env` parses each variable by itself, so it must get the text that was written.
import type { NormalizedLayer, Runtime, Snapshot } from '../../internal.js'
import { asText, at, createVariableReader, deferredIn, resolverFor } from '../../internal.js'
import { ConfigError, isConfigError } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { isEncrypted } from '../../secrets/envelope.js'
import { warnOfForeign } from '../../secrets/foreign.js'
import type { Segment } from '../../tree/path.js'
import { own, put } from '../../tree/tree.js'
import { findSpelling, toText, type Variables } from './variables.js'

/** One variable in one layer. */
interface Variable {
  name: string
  text: string
  layer: NormalizedLayer
  isInFile: boolean
  /** The key that it sets. The `_FILE` form, whose text is no value, has none. */
  path?: readonly Segment[]
}

/** `env` with every variable of the .env files, and with those of the real environment as they were written. */
export function withDotenv(env: Variables, inherited: Variables, runtime: Runtime): Variables {
  const snapshot = runtime.snapshot as Snapshot
  const read = createVariableReader(snapshot, runtime.answers)
  const result = { ...env }
  const issues: Issue[] = []
  for (const variable of listWinners(snapshot, inherited)) {
    const { name, text, layer, isInFile, path } = variable
    // An empty variable leaves its key to the default, unless it is there to blank another one.
    if (text === '' && env[name] && !isSetAnywhere(name, snapshot)) continue
    const isPlain = !isEncrypted(text) && !(layer.loaded.layer.interpolate && text.includes('${'))
    try {
      const overruled = path && !givesItsKey(variable, path, snapshot) ? textOfKey(path, snapshot) : undefined
      if (overruled === undefined && isInFile && resolverFor(text, snapshot.setup))
        issues.push(locate(UNDECLARED_REFERENCE, variable))
      else
        put(
          result,
          findSpelling(result, name),
          overruled ?? (isPlain || !(isInFile || path) ? text : asText(read(name, layer))),
        )
    } catch (error) {
      if (!isConfigError(error)) throw error
      issues.push(...error.issues.map((issue) => locate(issue, variable)))
    }
  }
  if (issues.length > 0) throw new ConfigError(issues, { name: snapshot.setup.name })
  return result
}

/** The variables of the .env files that `env` lacks, though they were meant for a program. */
export function findLeftOut(env: Variables, snapshot: Snapshot): string[] {
  const namesSecretFile = ({ name, layer }: Variable) =>
    layer.binding?.assignments.some((each) => each.name === name && each.literal)
  return listWinners(snapshot, env)
    .filter(
      (variable) =>
        variable.isInFile &&
        variable.text !== '' &&
        !(findSpelling(env, variable.name) in env) &&
        !namesSecretFile(variable),
    )
    .map(({ name }) => name)
}

/** A warning for each variable of the .env files that another tool has to open. The load has named those that set a key. */
export function findForeign(inherited: Variables, snapshot: Snapshot): Issue[] {
  return listWinners(snapshot, inherited).flatMap((variable) => {
    const warning = variable.isInFile && !variable.path && warnOfForeign(variable.text)
    return warning ? [locate(warning, variable)] : []
  })
}

/** Each name in its highest layer. As with dotenv, the real environment wins unless it was put beneath a file. */
function listWinners({ layers }: Snapshot, inherited: Variables): Variable[] {
  const winners = new Map<string, Variable>()
  const overridden = new Set<string>()
  for (const layer of layers) {
    const { variables = {}, locate, at: mount = [] } = layer.loaded.layer
    const isInFile = locate?.([])?.file !== undefined
    const assignments = layer.binding?.assignments.filter(({ literal }) => !literal) ?? []
    const paths = new Map(assignments.map(({ name, path }) => [name, [...mount, ...path]]))
    for (const [name, text] of Object.entries(variables)) {
      if (typeof text !== 'string') continue
      const spelling = findSpelling(inherited, name)
      const isReal = inherited[spelling] !== undefined
      if (!isInFile && isReal) overridden.add(spelling)
      if (isInFile ? !isReal || overridden.has(spelling) : isReal || paths.has(name))
        winners.set(spelling, { name, text, layer, isInFile, path: paths.get(name) })
    }
  }
  return [...winners.values()]
}

function isSetAnywhere(name: string, { layers }: Snapshot): boolean {
  return layers.some(({ loaded }) => own(loaded.layer.variables ?? {}, name))
}

/** Whether the key's value is this variable's text, and not another source's or a resolver's answer. */
function givesItsKey({ layer }: Variable, path: readonly Segment[], snapshot: Snapshot): boolean {
  const { winner } = at(snapshot, path)
  return winner?.layer.loaded === layer.loaded && deferredIn(winner)?.kind !== 'reference'
}

function textOfKey(path: readonly Segment[], snapshot: Snapshot): string | undefined {
  const { winner, input, value } = at(snapshot, path)
  return winner?.layer.loaded.layer.text && typeof input === 'string' ? input : toText(snapshot, path, value)
}

const UNDECLARED_REFERENCE: Issue = {
  code: 'reference',
  path: '',
  message: 'is a secret reference, and those are resolved only for settings',
  hint: 'declare it in the schema, as `varve init --update` does',
}

function locate(issue: Issue, { name, layer }: Variable): Issue {
  return { ...issue, path: name, origin: layer.loaded.layer.locate?.([name]) }
}
