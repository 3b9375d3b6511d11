import { failure } from '../report/error.js'
import { namesIn } from '../schema/field.js'
import { canonicalPath } from '../schema/spelling.js'
import { type Path, toSegments } from '../tree/path.js'
import { isTree } from '../tree/tree.js'
import * as choosing from './first-of.js'
import { composite, flatten } from './list.js'
import * as mounting from './mounted.js'
import type { Source, SourceList } from './source.js'
import * as strays from './stray-options.js'

interface Named {
  /** The name under which `save` and `status` know it, where it holds one source. */
  name?: string
}

/** A source that counts only under these profiles, in any letter case. */
export function when(profiles: string | readonly string[], source: SourceList, options: Named = {}): Source {
  const { name } = options
  if (!isNames(profiles)) throw misuse('when needs a profile first', "when('production', source)")
  const wanted = namesIn(profiles).map((profile) => profile.toLowerCase())
  return composite(name ?? 'when', (context) => {
    const matching = context.profiles.filter((profile) => wanted.includes(profile.toLowerCase()))
    for (const profile of matching) context.selected(profile)
    const parts = matching.length > 0 ? checkOptions('when', options, flatten(source, context)) : []
    // Mounting at the root changes nothing but the name.
    return name && parts.length === 1 ? mounting.mountSource(parts[0] as Source, [], name) : parts
  })
}

/** A source whose values go under a key. */
export function mount(path: Path, source: SourceList, options: Named = {}): Source {
  if (!isNames(path)) throw misuse('mount needs a key first', "mount('db', source)")
  return composite(options.name ?? 'mount', (context) => {
    const at = canonicalPath(context.schema, toSegments(path))
    const parts = checkOptions('mount', options, flatten(source, mounting.below(context, at)))
    return parts.map((part) => mounting.mountSource(part, at, (parts.length === 1 && options.name) || part.name))
  })
}

/**
 * The first of these sources that is there; a file that is missing is skipped, `optional` or not. Later ones are not
 * read. `save` writes to the one that was found, else to the first. A last argument `{ name }` names the whole.
 */
export function firstOf(...list: [...SourceList[], SourceList | { name: string }]): Source {
  const last = list.at(-1)
  const name = isTree(last) && Object.keys(last).join() === 'name' ? String(last.name) : undefined
  const choices = (name === undefined ? list : list.slice(0, -1)) as SourceList[]
  return composite(name ?? 'firstOf', (context) => {
    const groups = choices.map((choice) => flatten(choice, context))
    return choosing.firstGroup(groups, name)
  })
}

function checkOptions(owner: string, options: Named, parts: Source[]): Source[] {
  for (const option in options) if (option !== 'name') return strays.warnOnLoad(owner, option, parts)
  return parts
}

function isNames(given: unknown): boolean {
  return [given].flat().every((name) => typeof name === 'string' || typeof name === 'number')
}

function misuse(message: string, example: string): Error {
  return failure({ code: 'source', message, hint: `write it as in ${example}` })
}
