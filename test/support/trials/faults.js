// Each fault begins, and gives the function that ends it.
import { LEVEL } from './settings.js'

export const FAULTS = {
  async killed({ store, random }) {
    const servers = someOf(store.servers, random)
    await Promise.all(servers.map((server) => server.kill()))
    return () => Promise.all(servers.map((server) => server.start()))
  },

  stopped({ store, random }) {
    const servers = someOf(store.servers, random)
    for (const server of servers) server.signal('SIGSTOP')
    return () => servers.map((server) => server.signal('SIGCONT'))
  },

  /** The backup is taken between saves, so that one which is lost afterwards is not the backup's fault. */
  async wiped({ store, writers }) {
    await writers.pause()
    const backup = await store.read()
    await store.wipe()
    writers.resume()
    return () => store.restore(backup)
  },

  /** No two answers end at one place: without a length, nothing could tell such a pair from a whole document. */
  async 'cut mid-answer'({ proxies, random, record, until }) {
    const used = new Set()
    const cut = ({ length }) => {
      const place = random.below(length)
      if (used.has(place) || random.below(2) === 0) return undefined
      used.add(place)
      record.answers.cut++
      return place
    }
    for (const proxy of proxies) proxy.cutsAnswer = cut
    await until('an answer is cut', () => used.size > 0)
    return () => proxies.map((proxy) => (proxy.cutsAnswer = undefined))
  },

  /** Writes arrive, and their writers do not hear so. Now and then the store is out of reach from that moment on. */
  async 'acknowledgements lost'({ store, proxies, random, record, until }) {
    const before = record.answers.lost
    for (const proxy of proxies) {
      proxy.losesAnswer = (text) => {
        if (!store.isWriteAnswer(text) || random.below(3) === 0) return false
        if (random.below(8) === 0) proxy.cut()
        record.answers.lost++
        return true
      }
    }
    await until('an acknowledgement is lost', () => record.answers.lost > before)
    return () => proxies.map((proxy) => Object.assign(proxy, { losesAnswer: undefined }).restore())
  },

  unreachable({ proxies, random }) {
    for (const proxy of someOf(proxies, random)) proxy.cut()
    return () => proxies.map((proxy) => proxy.restore())
  },

  /** Connections that were open stay silent afterwards too. */
  silent({ proxies, random }) {
    for (const proxy of someOf(proxies, random)) proxy.hang()
    return () => proxies.map((proxy) => proxy.restore())
  },

  /** A process with a looser schema saves a value that the others refuse. */
  async invalid({ operator, until }) {
    const setLevel = (level) =>
      until(`the level is ${level}`, async () => !(await operator.call('save', { level })).error)
    await setLevel(0)
    return () => setLevel(LEVEL)
  },
}

/** The names of the faults that can befall a store. */
export function faultsOf(store) {
  return Object.keys(FAULTS).filter((name) => store.isWriteAnswer || name !== 'acknowledgements lost')
}

/** All of a cluster, or one member. */
function someOf(items, random) {
  return random.below(2) === 0 ? items : [random.pick(items)]
}
