import { checkOptionNames } from '../../report/options.js'
import { fileSource } from '../files/file.js'
import { pathOf } from '../files/paths.js'
import { profileStems } from '../files/profile-files.js'
import { composite } from '../list.js'
import type { Source } from '../source.js'
import type { Mapping } from './env.js'
import type { VariableOptions } from './layer.js'

export interface DotenvOptions extends VariableOptions {
  name?: string
  encoding?: string
  /** Whether a file may be missing. Default `true`, since most machines have none. */
  optional?: boolean
}

/**
 * Settings from .env files, lowest first. By default: `.env`, `.env.<profile>`, `.env.local`, `.env.<profile>.local`.
 * Nothing is written to `process.env`.
 */
export function fromDotenv(paths?: string | URL | readonly (string | URL)[], options: DotenvOptions = {}): Source {
  checkOptionNames('fromDotenv', options, ['name', 'prefix', 'all', 'strip', 'encoding', 'optional'])
  const files = paths === undefined ? undefined : [paths].flat().map((path) => pathOf(path, 'fromDotenv', 'file'))
  return dotenvSource(files, options)
}

export function dotenvSource(paths: readonly string[] | undefined, options: DotenvOptions, mapping?: Mapping): Source {
  const { name, prefix, all, strip, encoding, optional = true } = options
  return composite(name ?? 'dotenv', (context) => {
    const files = paths
      ? paths.map((path) => ({ path, profile: undefined }))
      : profileStems(context).map(({ profile, isLocal }) => ({
          path: ['.env', profile, isLocal && 'local'].filter(Boolean).join('.'),
          profile,
        }))
    // The profile `local` names .env.local a second time.
    const distinct = files.filter(({ path }, index) => paths || files.findIndex((file) => file.path === path) === index)
    return distinct.map(({ path, profile }) => ({
      isDotenv: true,
      ...fileSource(path, {
        name: files.length === 1 ? name : undefined,
        format: 'env',
        encoding,
        optional,
        prefix,
        all,
        strip,
        mapping,
        profile,
        isConventional: !paths,
      }),
    }))
  })
}
