import { checkOptionNames } from '../../report/options.js'
import { composite } from '../list.js'
import type { Source, SourceContext } from '../source.js'
import * as failures from './failures.js'
import { fileSource } from './file.js'
import { findFile } from './find.js'
import { READ_OPTIONS, type ReadOptions } from './layer.js'
import { pathOf, resolvePath } from './paths.js'
import { surveyFolder } from './survey.js'

/** Settings from `default.*`, `<profile>.*`, `local.*` and `local-<profile>.*` in a folder, each optional. */
export function fromProfileFiles(folder: string | URL = 'config', options: ReadOptions = {}): Source {
  checkOptionNames('fromProfileFiles', options, READ_OPTIONS)
  return profileFilesSource(pathOf(folder, 'fromProfileFiles', 'folder'), options)
}

export function profileFilesSource(dir: string, { name = dir, ...options }: ReadOptions, isRequired = false): Source {
  return composite(name, (context) => {
    const stems: string[] = []
    const sources: Source[] = []
    for (const { profile, isLocal } of profileStems(context)) {
      // A profile named `default` or `local` would read the same file twice.
      if (!isLocal && (profile === 'default' || profile === 'local')) continue
      const stem = isLocal ? (profile ? `local-${profile}` : 'local') : (profile ?? 'default')
      const source = fileSource(`${dir}/${stem}`, { ...options, optional: true, isStem: true, profile })
      stems.push(stem)
      sources.push({ ...source, name: `${name}/${stem}`, preferred: stem === 'local' })
    }
    // The first source answers for the folder as a whole.
    const first = sources[0] as Source
    const { load } = first
    first.load = (own) => {
      const loaded = load(own)
      surveyFolder(resolvePath(own.cwd, dir), stems, own)
      if (isRequired && !stems.some((stem) => findFile(`${dir}/${stem}`, { isStem: true, isQuiet: true }, own)))
        throw failures.noFileToRead(dir, stems, own.cwd)
      return loaded
    }
    return sources
  })
}

/** The files of a conventional set, lowest first: the shared one, each profile's, and then the same for this machine. */
export function profileStems({ profiles, local }: SourceContext): { profile?: string; isLocal: boolean }[] {
  const stems = (isLocal: boolean) => [{ isLocal }, ...profiles.map((profile) => ({ profile, isLocal }))]
  // Tests should give the same result on every machine.
  const localStems = stems(true).slice(profiles.includes('test') ? 1 : 0)
  return [...stems(false), ...(local ? localStems : [])]
}
