import { failure } from '../report/error.js'
import type { Origin } from '../report/issue.js'
import type { Parser, Parsers } from './format.js'
import { BY_EXTENSION, type Format } from './registry.js'

const EXTENSIONS = [...BY_EXTENSION.keys()]

/** The extensions of the text formats, without dots, in the order in which to try them. */
export function knownExtensions(parsers?: Parsers): readonly string[] {
  return parsers ? [...new Set([...Object.keys(parsers).map(bare), ...EXTENSIONS])] : EXTENSIONS
}

/** The format that a file's name tells: `.env.local` and `app.env` are `env`. Nothing for `.apprc` or `app.conf`. */
export function formatOfName(fileName: string, parsers?: Parsers): string | undefined {
  const name = fileName.slice(Math.max(fileName.lastIndexOf('/'), fileName.lastIndexOf('\\')) + 1).toLowerCase()
  for (const extension of parsers ? knownExtensions(parsers) : EXTENSIONS) {
    if (name.endsWith(`.${extension.toLowerCase()}`)) return extension
  }
  return name.includes('.env.') ? 'env' : undefined
}

/** The custom parser for an extension, or else its built-in format. Throws if there is neither. */
export function findFormat(extension: string, parsers?: Parsers, origin?: Origin): Format | { parser: Parser } {
  const name = bare(extension).toLowerCase()
  const parser = Object.entries(parsers ?? {}).find(([key]) => bare(key).toLowerCase() === name)?.[1]
  const format = parser ? { parser } : BY_EXTENSION.get(name)
  if (format) return format
  throw failure({
    code: 'source',
    message: `${JSON.stringify(name)} is not a known format`,
    ...(origin && { origin }),
    hint: `use one of ${knownExtensions(parsers).join(', ')}, or add it to the parsers option`,
  })
}

function bare(extension: string): string {
  return extension.startsWith('.') ? extension.slice(1) : extension
}
