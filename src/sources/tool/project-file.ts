import { knownExtensions } from '../../formats/index.js'
import { builtin } from '../../platform/builtin.js'
import { failure } from '../../report/error.js'
import { fromFile } from '../files/file.js'
import { foldersUpFrom } from '../files/paths.js'
import { originOfFile, readBytes, statOf } from '../files/read.js'
import type { Layer, Source, SourceContext } from '../source.js'

const USUAL_EXTENSIONS = ['json', 'yaml', 'yml', 'js', 'ts', 'cjs', 'mjs', 'mts', 'cts']

/** The nearest of a tool's files. It is looked for on every load, since one may have come or gone. */
export function projectSource(name: string, home: string): Source {
  const open = (file: string) => fromFile(file, isManifest(file) ? { pick: [name] } : {})
  const target = (context: SourceContext) => open(findNearest(name, home, context)[0] ?? `.${name}rc.yaml`)
  return {
    name: 'project',
    load(context) {
      const [file, ...others] = findNearest(name, home, context)
      if (!file) return undefined
      for (const other of others) warnOfRival(other, file, context)
      return open(file).load(context)
    },
    blank: (context): Layer => target(context).blank?.(context) ?? { values: {} },
    async write(edits, context) {
      const source = target(context)
      if (source.write) return source.write(edits, context)
      throw failure({ code: 'source', message: `${source.name} is code, so it cannot be saved to`, hint: 'edit it' })
    },
  }
}

/** The tool's files in the nearest folder that has any, the one that counts first. */
function findNearest(name: string, home: string, context: SourceContext): string[] {
  const { join, resolve } = builtin('node:path')
  const places = listPlaces(name, context)
  for (const folder of foldersUpFrom(context.cwd)) {
    const files = places.map((place) => join(folder, place)).filter((file) => holdsSettings(file, name, context))
    if (files.length > 0 || folder === resolve(home)) return files
  }
  return []
}

/** The names in cosmiconfig's order, so that a tool that comes from there finds the same file. */
function listPlaces(name: string, { parsers }: SourceContext): string[] {
  const extensions = [...new Set([...USUAL_EXTENSIONS, ...knownExtensions(parsers)])]
  const named = (stem: string) => extensions.map((extension) => `${stem}.${extension}`)
  const rcFiles = [`.${name}rc`, `.config/${name}rc`].flatMap((stem) => [stem, ...named(stem)])
  return ['package.json', ...rcFiles, ...named(`${name}.config`)]
}

function holdsSettings(file: string, name: string, context: SourceContext): boolean {
  if (!statOf(file, context)?.isFile()) return false
  const text = new TextDecoder().decode(readBytes(file, context))
  if (!isManifest(file)) return text.trim() !== ''
  try {
    return Object.hasOwn(JSON.parse(text), name)
  } catch {
    // A broken package.json is the tool's concern only if it names the tool. The reader then says what is wrong.
    return text.includes(JSON.stringify(name))
  }
}

function isManifest(file: string): boolean {
  return builtin('node:path').basename(file) === 'package.json'
}

function warnOfRival(file: string, winner: string, context: SourceContext): void {
  const origin = originOfFile(file, context)
  const message = `${origin.file} is not read, since ${originOfFile(winner, context).file} comes first`
  context.warn({ code: 'ambiguous', path: '', message, origin, hint: 'Keep one of them' })
}
