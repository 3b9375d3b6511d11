import { createHash } from 'node:crypto'

/** Choices that depend on the seed alone. */
export function seededRandom(seed) {
  let draws = 0
  const below = (limit) => createHash('sha256').update(`${seed} ${draws++}`).digest().readUInt32BE() % limit
  return {
    below,
    between: (least, most) => least + below(most - least + 1),
    pick: (items) => items[below(items.length)],
    shuffle(items) {
      const rest = [...items]
      return items.map(() => rest.splice(below(rest.length), 1)[0])
    },
  }
}
