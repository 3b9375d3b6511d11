import { isDeepStrictEqual } from 'node:util'
import { FIRST_STATE, isCounted, LEVEL, stampOf } from './settings.js'

/** All that a trial has seen. */
export function createRecord() {
  const known = new Map()
  return {
    /** For each process that ran, `{ name, states }`: all that it held, in order. */
    lives: [],
    /** For each save's id, `{ outcome, error }`. The outcome is `saved`, `refused` or `in doubt`. */
    saves: new Map(),
    /** What went wrong in plain sight: a crash, a failed start, a process that did not catch up. */
    incidents: [],
    /** How many answers the faults have really hit. */
    answers: { cut: 0, lost: 0 },
    /** At the end: what the store holds by its own tool, and what each process holds, by name. */
    stored: undefined,
    held: {},
    /** Equal states are kept once. */
    intern(values) {
      const text = JSON.stringify(values)
      return known.get(text) ?? known.set(text, values).get(text)
    },
  }
}

/** The promises that a record shows to be broken, each as a line that starts with the name of its check. */
export function findViolations(record) {
  const states = [...new Set([...record.lives.flatMap((life) => life.states), record.stored])]
  const lines = Object.entries(CHECKS).flatMap(([name, check]) => check(record, states).map((why) => `${name}: ${why}`))
  return [...new Set(lines)]
}

const CHECKS = {
  running: ({ incidents }) => incidents,

  /** Each state is the first one and some whole saves. */
  whole: (_record, states) => states.filter((state) => !isDeepStrictEqual(state, rebuild(state))).map(describe),

  /** No state has a save that nobody made, or one that its writer was told had failed. */
  written: ({ saves }, states) =>
    [...new Set(states.flatMap(idsOf))]
      .filter((id) => id !== 'first' && (saves.get(id)?.outcome ?? 'refused') === 'refused')
      .map((id) => `${id} is there, though ${saves.get(id)?.error ?? 'nobody saved it'}`),

  /** The store had one history, so of any two states one has all the saves of the other. */
  ordered: (_record, states) =>
    findLosses(states.toSorted((one, other) => idsOf(one).length - idsOf(other).length)).map(
      (id) => `${id} is in one state, and not in another that has as many saves`,
    ),

  kept: ({ lives }) => lives.flatMap(({ name, states }) => findLosses(states).map((id) => `${name} dropped ${id}`)),

  durable: ({ saves, stored }) =>
    [...saves].flatMap(([id, { outcome }]) => (outcome === 'saved' && !stored.entries?.[id] ? `${id} was lost` : [])),

  agreed: ({ held, stored }) =>
    Object.keys(held).flatMap((name) =>
      isDeepStrictEqual(held[name], stored) ? [] : `${name} differs from the store`,
    ),
}

function idsOf(state) {
  return Object.keys(state.entries ?? {})
}

/** The state that the saves which this one names would have made. */
function rebuild(state) {
  const ids = [...new Set(['first', ...idsOf(state)])]
  const entries = Object.fromEntries(ids.map((id) => [id, stampOf(id)]))
  return { level: LEVEL, tally: ids.filter(isCounted).length, entries, twins: entries, last: FIRST_STATE.last }
}

/** For each state that lacks a save of the one before it, the first such save. */
function findLosses(states) {
  return states.slice(1).flatMap((state, index) => idsOf(states[index]).find((id) => !state.entries?.[id]) ?? [])
}

function describe({ entries = {}, twins = {}, ...rest }) {
  return `a state has ${Object.keys(entries).length} entries, ${Object.keys(twins).length} twins and ${JSON.stringify(rest)}`
}
