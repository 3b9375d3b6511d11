// `varve run` and `varve/register` put values into variables. A program that loads the definition itself would take
// those for inputs: it would transform them again, and let them outrank the files that they came from. So it is told
// what each variable was before.
import type { Host } from '../host.js'
import { prefixOf } from '../names/spell.js'

type Variables = Readonly<Record<string, string | undefined>>

/** A JSON list: a `Note` with the text for each variable that a transform or `derive` has made, and then one `Copies`. */
export const COMPUTED = 'VARVE_COMPUTED'

/** A variable's name, what it was given, and its earlier text. `null` is unset. */
type Note = [name: string, given: string | null, earlier: string | null]

/** The variables that only repeat what the sources hold. They may be large or secret, so their notes have checksums. */
interface Copies {
  /** What a program must have to find the same values by itself. Any other keeps the variables. */
  needs: string[]
  /** The profiles, if the command line chose them. */
  profile?: string
  notes: Note[]
}

/** What decides where a configuration's values come from. */
export interface Reader {
  name?: string
  cwd: string
  host: Host
  sources?: unknown
  schema?: unknown
  resolvers?: object
  local?: boolean
  profile?: unknown
}

/** The environment as it was before Varve put values in it. A variable that has changed since stays. */
export function withoutComputed(env: Variables, reader?: Reader, overrides?: Pick<Reader, 'profile'>): Variables {
  const { [COMPUTED]: text = '[]', ...rest }: Record<string, string | undefined> = env
  const takeBack = ([name, given, earlier]: Note, describe: (text: string) => string) => {
    const now = Object.hasOwn(rest, name) ? rest[name] : undefined
    if ((now === undefined ? null : describe(now)) !== given) return
    if (earlier === null) delete rest[name]
    else rest[name] = earlier
  }
  try {
    for (const entry of JSON.parse(text) as (Note | Copies)[]) {
      if (Array.isArray(entry)) takeBack(entry, String)
      else if (reader && readsTheSame(entry, reader, env, overrides))
        for (const note of entry.notes) takeBack(note, checksum)
    }
  } catch {
    // Not from Varve, so there is nothing to take back.
  }
  return rest
}

/** `after`, with the notes by which `withoutComputed` gets `before` back. `made` names the transformed variables. */
export function withNotes(
  before: Variables,
  after: Variables,
  made: readonly string[],
  reader: Reader,
  profile?: string,
): Variables {
  const note = (name: string, describe: (text: string) => string): Note => {
    const given = after[name]
    return [name, given === undefined ? null : describe(given), before[name] ?? null]
  }
  const copied = Object.keys({ ...before, ...after }).filter(
    (name) => before[name] !== after[name] && !made.includes(name),
  )
  const entries: (Note | Copies)[] = made.map((name) => note(name, String))
  if (copied.length > 0)
    entries.push({ needs: listMeans(reader, before), profile, notes: copied.map((name) => note(name, checksum)) })
  return entries.length > 0 ? { ...after, [COMPUTED]: JSON.stringify(entries) } : after
}

function readsTheSame(
  { needs, profile }: Copies,
  reader: Reader,
  env: Variables,
  overrides?: Pick<Reader, 'profile'>,
): boolean {
  const hearsOfProfile =
    !reader.profile && ((reader.name && env[`${prefixOf(reader.name)}PROFILE`]) || env.NODE_ENV === profile)
  if (profile !== undefined && !hearsOfProfile && !overrides?.profile) return false
  const means = listMeans(reader, env)
  return needs.every((need) => means.includes(need))
}

function listMeans({ name = '', cwd, host, sources, schema, resolvers, local }: Reader, env: Variables): string[] {
  const listed = sources === undefined ? [{ name: 'conventions' }] : ([sources].flat(Infinity) as { name?: string }[])
  const means = [
    `${name} in ${cwd}`,
    host.files && 'files',
    schema && 'schema',
    local === false && 'no local files',
    (env.VARVE_KEY || env.VARVE_KEY_FILE) && 'key',
    ...listed.filter(Boolean).map((source) => `source ${source.name}`),
    ...Object.keys(resolvers ?? {}).map((scheme) => `resolver ${scheme}`),
  ]
  return means.filter(Boolean).map((text) => checksum(text as string))
}

/** FNV-1a, since not every runtime has a synchronous digest. */
function checksum(text: string): string {
  let hash = 0x811c9dc5
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return (hash >>> 0).toString(36)
}
