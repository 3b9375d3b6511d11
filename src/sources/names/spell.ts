import { type Field, fieldsAlong, namesIn } from '../../schema/field.js'
import type { Segment } from '../../tree/path.js'
import type { Prefixes, Source } from '../source.js'

/** `shop` gives `SHOP_`, and no name gives no prefix. */
export function prefixOf(name: string | undefined): string {
  return name ? `${shout(name)}_` : ''
}

/** A prefix as it was given to a source of variables, which may lack its `_`. */
export function wholePrefix(prefix: string): string {
  return prefix === '' || prefix.endsWith('_') ? prefix : `${prefix}_`
}

/** The usual prefixes, unless every source of such names was given another. Then it is that of the highest. */
export function prefixesOf(name: string | undefined, sources: readonly { source: Source }[]): Prefixes {
  const given: Partial<Prefixes> = {}
  const usual = new Set<keyof Prefixes>()
  for (const { source } of sources) {
    const { reads } = source
    if (reads && reads.prefix === undefined) usual.add(reads.names)
    if (reads) given[reads.names] = usual.has(reads.names) ? undefined : reads.prefix
  }
  return { variables: wholePrefix(given.variables ?? prefixOf(name)), flags: given.flags ?? '' }
}

/** The variable for a key: the first that it declares, else `SHOP_DB_POOL_SIZE`. Nothing if it takes none. */
export function variableFor(path: readonly Segment[], schema: Field | undefined, prefix: string): string | undefined {
  const along = fieldsAlong(schema, path)
  const [declared] = namesIn(along[path.length]?.options.env)
  if (declared !== undefined) return declared
  if (along.some(({ options }) => options.env === false)) return undefined
  let name = prefix
  for (const [index, segment] of path.entries()) {
    // A map's key is data: it keeps its case, and dividers mark where it starts and ends.
    const isData = along[index]?.kind === 'map'
    if (index > 0) name += isData || along[index - 1]?.kind === 'map' ? '__' : '_'
    name += isData ? segment : shout(String(segment))
  }
  return name
}

/** The flags for a key: those that it declares, then `--db.poolSize`. */
export function flagsFor(path: readonly Segment[], schema: Field | undefined, prefix = ''): string[] {
  const along = fieldsAlong(schema, path)
  const declared = namesIn(along[path.length]?.options.flag).map(withDashes)
  const isOff = along.some(({ options }) => options.flag === false)
  return [...new Set([...declared, ...(isOff ? [] : [`--${prefix}${path.join('.')}`])])]
}

export function withDashes(flag: string): string {
  if (flag.startsWith('-')) return flag
  return flag.length === 1 ? `-${flag}` : `--${flag}`
}

function shout(key: string): string {
  // Most names are one plain word, and each expression below takes time to compile.
  if ([...key].every((letter) => letter >= 'a' && letter <= 'z')) return key.toUpperCase()
  return key
    .replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z]{2})/g, '$1$2_')
    .replace(/[^a-z\d\xc0-\uffff]+/gi, '_')
    .replace(/^_|_$/g, '')
    .toUpperCase()
}
