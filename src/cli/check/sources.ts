import { layersOf, type Runtime } from '../../internal.js'
import { isConfigError } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'

/** A running process may stand on its last good copy, but a store that holds a broken document is no valid state. */
export function findUnparsedCopies(runtime: Runtime): Issue[] {
  return layersOf(runtime.current()).flatMap(({ layer: { stale } }) =>
    isConfigError(stale?.cause) ? stale.cause.issues.filter(({ code }) => code !== 'source') : [],
  )
}

/** With no schema and no file, as in the wrong folder, "valid" would mean nothing. */
export function warnIfEmpty(runtime: Runtime): Issue[] {
  const { layers, setup } = runtime.resolve()
  const isDocument = ({ loaded, tree, binding }: (typeof layers)[number]) =>
    tree !== undefined || (binding && loaded.layer.folder)
  if (setup.schema || setup.check || layers.some(isDocument)) return []
  const message = `nothing was checked, since no schema and no settings were found in ${setup.cwd}`
  return [{ code: 'source', path: '', message, hint: "Run it in the project's folder, or name files with -f" }]
}
