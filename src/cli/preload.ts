import { type AnyDefinition, close, startRuntime } from '../internal.js'
import { ConfigError, isConfigError, messageOf } from '../report/error.js'
import type { Issue } from '../report/issue.js'
import type { Resolver } from '../secrets/resolver.js'
import { after, isPending, type Soon } from '../sources/list.js'
import { isTree, type Tree } from '../tree/tree.js'
import { reportFailure } from './failure.js'
import { importDefinition, importDefinitionSync } from './import-definition.js'
import { findProject, placeIn } from './project.js'
import { buildEnvironment } from './run/environment.js'
import { warn } from './terminal.js'

const USE_IMPORT = 'start the program with node --import varve/register, which can wait'

/**
 * Validates the configuration and fills `process.env`, or ends the process. It waits only where it must, since the
 * modules that are imported after it would not wait with it.
 */
export function preload({ canWait }: { canWait: boolean }): Soon<void> {
  try {
    const project = findProject({})
    const isAwaited = canWait && isImportedByFlag()
    const filling = after(readDefinition(project.definition, canWait), (definition) =>
      fillEnvironment(placeIn(project, isAwaited ? definition : preferSync(definition)), canWait),
    )
    if (!isPending(filling)) return
    if (!isAwaited)
      warn(
        `varve/register has to wait, and the modules imported beside it do not. To be sure of the variables, ${USE_IMPORT}`,
      )
    return filling.catch(exit)
  } catch (error) {
    exit(error)
  }
}

function isImportedByFlag(): boolean {
  return /--import[= ]\S*varve\/register/.test([...process.execArgv, process.env.NODE_OPTIONS].join(' '))
}

/** Commands are then run one by one, and have answered before the next module starts. */
function preferSync(definition: AnyDefinition): AnyDefinition {
  if (!isTree(definition.resolvers)) return definition
  const hurry = (resolver: Resolver): Resolver =>
    typeof resolver === 'function'
      ? (reference, context) => resolver(reference, { ...context, prefersSync: true })
      : resolver
  const entries = Object.entries(definition.resolvers).map(([scheme, resolver]) => [
    scheme,
    hurry(resolver as Resolver),
  ])
  return { ...definition, resolvers: Object.fromEntries(entries) }
}

function readDefinition(file: string | undefined, canWait: boolean): Soon<Tree> {
  if (!file) return {}
  try {
    return importDefinitionSync(file)
  } catch (error) {
    if (canWait && /\bawait\b/.test(messageOf(error))) return importDefinition(file)
    throw error
  }
}

function fillEnvironment(definition: AnyDefinition, canWait: boolean): Soon<void> {
  // The program's flags are its own, as under `run`.
  return after(startRuntime(definition, { argv: [], watch: false }, canWait), (runtime) => {
    const env = buildEnvironment(runtime, { dotenv: true })
    for (const name of Object.keys(process.env)) if (env[name] === undefined) delete process.env[name]
    for (const [name, text] of Object.entries(env)) if (process.env[name] !== text) process.env[name] = text
    void close(runtime)
  })
}

function exit(error: unknown): never {
  process.exit(reportFailure(isConfigError(error) ? adviseImport(error) : error))
}

/** The engine's advice for what cannot be waited for is to call a function, which a preload does not do. */
function adviseImport(error: ConfigError): ConfigError {
  const needsWaiting = ({ message, hint }: Issue) =>
    /loadConfigSync|top-level await|await is only valid/.test(message) || /use (await )?loadConfig/.test(hint ?? '')
  if (!error.issues.some(needsWaiting)) return error
  const advise = (issue: Issue) => ({
    ...issue,
    message: issue.message.replace('loadConfigSync', 'require'),
    hint: USE_IMPORT,
  })
  return new ConfigError(error.issues.map((issue) => (needsWaiting(issue) ? advise(issue) : issue)))
}
