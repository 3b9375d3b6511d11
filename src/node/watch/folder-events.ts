import type { FSWatcher } from 'node:fs'
import { builtin } from '../../platform/builtin.js'

const fs = builtin('node:fs')
const { basename, dirname, join, resolve } = builtin('node:path')

/** A file or folder whose changes matter. */
interface Target {
  path: string
  isFolder: boolean
}

/** By folder, the names in it that matter, in lower case since some file systems ignore case. */
type Places = Map<string, Set<string>>

const EVERY_NAME = '/'
// As many as Linux follows.
const MOST_LINKS = 40

/** Listens to the folders in which some files can change. A watch on a file itself is lost when the file is replaced. */
export class FolderEvents {
  /** By path and inode, since a folder that is made anew needs a new watch. */
  private watchers = new Map<string, FSWatcher | undefined>()
  private places: Places = new Map()

  constructor(
    private readonly onEvent: () => void,
    private readonly onFailure: () => void,
  ) {}

  watch(targets: readonly Target[]): void {
    const old = this.watchers
    this.watchers = new Map()
    this.places = placesOf(targets)
    for (const folder of this.places.keys()) {
      const stats = statOfLink(folder)
      const id = `${stats?.ino} ${stats?.birthtimeMs} ${folder}`
      this.watchers.set(id, old.get(id) ?? this.open(folder, id))
      old.delete(id)
    }
    for (const watcher of old.values()) watcher?.close()
  }

  private open(folder: string, id: string): FSWatcher | undefined {
    const hear = (_kind: string, name: string | null) => {
      // The folder itself may be gone, and the next one can get the same inode.
      if (name === basename(folder)) this.forget(id)
      else if (name && !this.matters(folder, name)) return
      this.onEvent()
    }
    try {
      return fs.watch(folder, { persistent: false }, hear).on('error', this.onFailure)
    } catch {
      this.onFailure()
      return undefined
    }
  }

  // Another file in the folder, such as a log, may send thousands of events.
  private matters(folder: string, name: string): boolean {
    const names = this.places.get(folder)
    return names !== undefined && (names.has(EVERY_NAME) || names.has(name.toLowerCase()))
  }

  private forget(id: string): void {
    this.watchers.get(id)?.close()
    this.watchers.delete(id)
  }
}

/**
 * Where a change to these targets would show: at each one's real path; at each link on the way, since swapping that
 * changes the file, as Kubernetes does with `..data`; and where a missing part would appear.
 */
function placesOf(targets: readonly Target[]): Places {
  const places: Places = new Map()
  const note = (folder: string, name: string) =>
    places.set(folder, (places.get(folder) ?? new Set<string>()).add(name.toLowerCase()))
  const reals = new Map<string, string | undefined>()
  const realOf = (path: string, links: number): string | undefined => {
    if (!reals.has(path)) reals.set(path, dirname(path) === path ? path : follow(path, links))
    return reals.get(path)
  }
  const follow = (path: string, links: number): string | undefined => {
    const folder = realOf(dirname(path), links)
    if (folder === undefined || links > MOST_LINKS) return undefined
    const place = join(folder, basename(path))
    if (statOfLink(place)?.isSymbolicLink() === false) return place
    note(folder, basename(path))
    const target = targetOfLink(place)
    return target && realOf(resolve(folder, target), links + 1)
  }
  for (const { path, isFolder } of targets) {
    const real = realOf(path, 0)
    if (real !== undefined) note(dirname(real), basename(real))
    if (real !== undefined && isFolder) note(real, EVERY_NAME)
  }
  return places
}

function targetOfLink(path: string): string | undefined {
  try {
    return statOfLink(path) && fs.readlinkSync(path)
  } catch {
    // It was swapped just now, which its folder will report.
    return undefined
  }
}

function statOfLink(path: string): import('node:fs').Stats | undefined {
  try {
    return fs.lstatSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}
