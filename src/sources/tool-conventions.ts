import { checkOptionNames } from '../report/options.js'
import type { ConventionOptions } from './conventions.js'
import { composite } from './list.js'
import type { Source } from './source.js'
import * as tool from './tool/sources.js'

/**
 * The sources of a command-line tool, lowest first: the user's file; the nearest `.<name>rc*`, `<name>.config.*` or
 * key of package.json; `--config`; variables; flags. The project's `config/` and .env are not the tool's, and are not
 * read. `save` goes to the user's file.
 */
export function toolConventions(options: Pick<ConventionOptions, 'name' | 'flags'> = {}): Source {
  checkOptionNames('toolConventions', options, ['name', 'flags'])
  return composite(options.name ?? 'toolConventions', (context) => tool.listSources(options.flags ?? {}, context))
}
