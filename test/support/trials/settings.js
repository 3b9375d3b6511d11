// The settings of a trial. Each save adds its own id, so a state tells exactly which saves it is made of.
import { t } from 'varve'

/** Every key has a default, so an empty store or a cut document would pass: validation hides no fault. */
export const schemaWith = (lowestLevel) => ({
  level: t.int({ default: 1, min: lowestLevel }),
  tally: t.int({ default: 0 }),
  entries: t.map(t.int(), { default: {} }),
  twins: t.map(t.int(), { default: {} }),
  last: t.string({ default: 'none' }),
})

export const LEVEL = 250

/** It has several digits, so that a number which is cut short shows. */
export const stampOf = (id) => [...id].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 9000, 0) + 1000

export const FIRST_STATE = {
  level: LEVEL,
  tally: 0,
  entries: { first: stampOf('first') },
  twins: { first: stampOf('first') },
  last: 'the end',
}

/** A save whose id ends so also counts `tally` up, and so competes with the other writers for one key. */
export const isCounted = (id) => id.endsWith('c')

/** The arguments of `config.save`. */
export function saveOf(id, { tally }) {
  const changes = { [`entries.${id}`]: stampOf(id), [`twins.${id}`]: stampOf(id) }
  return isCounted(id) ? [{ ...changes, tally: tally + 1 }, { expect: { tally } }] : [changes, {}]
}
