import { builtin } from '../../platform/builtin.js'
import type { SourceContext } from '../source.js'
import { FOREIGN_EXTENSIONS, isFoundByStem } from './find.js'
import * as ignored from './ignored.js'
import { listNames, lookAt } from './read.js'

const USUAL_STEMS = ' default local development test staging production custom-environment-variables '

/**
 * Warns of the files in a folder of profile files that were plainly meant to be read, and are not. This runs on every
 * start, so it only sorts names, and leaves the words to a file that is loaded late.
 */
export function surveyFolder(folder: string, stems: readonly string[], context: SourceContext): void {
  const { env, profiles } = context
  const names = listNames(folder)
  if (names.length === 0 && lookAt(folder, context)?.isSymbolicLink()) ignored.warnOfFile(folder, 'link', context)
  for (const name of names) {
    const dot = name.includes('.') ? name.lastIndexOf('.') : name.length
    const stem = name.slice(0, dot)
    const extension = name.slice(dot + 1)
    const path = folder + builtin('node:path').sep + name
    if (extension === 'txt' && !isFoundByStem(extension, context)) {
      // Notepad adds it to `default.yaml`.
      const own = stem.lastIndexOf('.')
      const isMeant = own > 0 && stems.includes(stem.slice(0, own)) && isFoundByStem(stem.slice(own + 1), context)
      if (isMeant && !names.includes(stem)) ignored.warnOfFile(path, 'name', context, stem)
    } else if (!isFoundByStem(extension, context)) {
      const isForeign = extension === '' || FOREIGN_EXTENSIONS.includes(extension)
      const isWanted = stems.includes(stem) || stem === 'custom-environment-variables'
      const isCompiled = extension.endsWith('ts') && names.includes(`${name.slice(0, -2)}js`)
      if (isForeign && isWanted && !isCompiled && lookAt(path, context)?.isFile())
        ignored.warnOfFile(path, 'format', context)
    } else if (stem === 'development' && profiles.length === 0) {
      // node-config would read it. Only its own file shows that a project comes from there.
      if (names.join().includes('custom-environment-variables.')) ignored.warnOfFile(path, 'no profile', context)
    } else if (!stems.includes(stem) && !USUAL_STEMS.includes(` ${stem} `)) {
      const wanted = findMeantStem(stem, stems)
      const isThere = names.some((other) => other.startsWith(`${wanted}.${extension}`))
      if (wanted && !isThere) ignored.warnOfFile(path, 'name', context, `${wanted}.${extension}`)
      else if (isForThisMachine(stem, stems, env)) ignored.warnOfFile(path, 'machine', context)
    }
  }
}

/** `defaults`, `prod` and `production.local` are other tools' names for `default`, `production` and `local-production`. */
function findMeantStem(stem: string, stems: readonly string[]): string | undefined {
  const spelt = { defaults: 'default', prod: 'production', dev: 'development' }[stem]
  const words = stem.replaceAll('.', '-').replaceAll('_', '-').split('-')
  const meant = spelt ?? (words.includes('local') ? `local-${words.filter((word) => word !== 'local').join('-')}` : '')
  return stems.includes(meant) ? meant : undefined
}

/** node-config also reads `<host>`, `<host>-<profile>`, and each name with `-<instance>` after it. */
function isForThisMachine(stem: string, stems: readonly string[], env: SourceContext['env']): boolean {
  const instance = `-${env.NODE_APP_INSTANCE}`
  const base = stem.endsWith(instance) ? stem.slice(0, -instance.length) : stem
  const host = env.HOST || env.HOSTNAME || builtin('node:os').hostname()
  for (const name of [host, host.split('.')[0]]) {
    if (base === name || (base.startsWith(`${name}-`) && stems.includes(base.slice(`${name}-`.length)))) return true
  }
  return stems.includes(base)
}
