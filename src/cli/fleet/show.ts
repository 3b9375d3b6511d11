import { printable } from '../../report/text.js'
import type { Instance } from '../../sources/fleet.js'

/** `db.poolSize (invalid), db (resource)`. */
export function showRefusal(refused: Instance['refused'] = []): string {
  return printable(refused.map(({ code, path }) => (path ? `${path} (${code})` : `(${code})`)).join(', '))
}

/** Several processes may share a name, so the start of the id goes with it. */
export function showInstance({ instance, id }: Pick<Instance, 'instance' | 'id'>): string[] {
  return [printable(instance), printable(id.slice(0, 8))]
}

/** `4 s ago`, `3 h ago`. */
export function showAge(date: Date): string {
  const seconds = Math.max((Date.now() - date.getTime()) / 1000, 0)
  const units = [
    ['d', 86_400],
    ['h', 3600],
    ['min', 60],
  ] as const
  const [unit, size] = units.find(([, length]) => seconds >= 2 * length) ?? ['s', 1]
  return `${Math.floor(seconds / size)} ${unit} ago`
}
