// From `import` to the first value, in fresh processes: fifty keys, as plain text or as references to ten secrets.
import { interleave, project, table, target } from '../support.js'

const LATENCY = 20
const settings = (spell) =>
  JSON.stringify(Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`key${at}`, spell(at % 10, at)])))

// The server stands in for Vault. It is started, and Node's HTTP code is read, before the clock.
const script = (file, resolver) => `
const answer = JSON.stringify(Object.fromEntries(Array.from({ length: 50 }, (_, at) => ['part' + at, 'value'])))
let [requests, open, most] = [0, 0, 0]
const slowly = async () => {
  requests++
  most = Math.max(most, ++open)
  await new Promise((resolve) => setTimeout(resolve, ${LATENCY}))
  open--
  return answer
}
const server = (await import('node:http')).createServer(async (_request, response) => {
  response.end('{"data":{"metadata":{},"data":' + (await slowly()) + '}}')
})
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
const url = 'http://127.0.0.1:' + server.address().port

const start = performance.now()
const { fromFile, loadConfig } = await import('varve')
const config = await loadConfig({ sources: [fromFile('${file}')], ${resolver ? `resolvers: { vault: ${resolver} }` : ''} })
if (config.get('key49') !== 'value') throw new Error('wrong value')
console.log(JSON.stringify({ total: performance.now() - start, requests, most }))
process.exit()`

const CASES = {
  'no references': script('plain.json'),
  'a resolver that answers at once': script('references.json', '() => (requests++, most = 1, answer)'),
  [`one that takes ${LATENCY} ms`]: script('references.json', 'slowly'),
  [`varve/vault, on loopback with ${LATENCY} ms`]: script(
    'references.json',
    "(await import('varve/vault')).vault({ url, token: 'bench' })",
  ),
}

export default function secrets({ rounds = 21 } = {}) {
  const names = Object.keys(CASES)
  const cwd = project({
    'plain.json': settings(() => 'value'),
    'references.json': settings((secret, part) => `vault://secret/s${secret}#part${part}`),
    ...Object.fromEntries(names.map((name, at) => [`${at}.mjs`, CASES[name]])),
  })
  const results = interleave(Object.fromEntries(names.map((name, at) => [name, `${at}.mjs`])), { cwd, rounds })
  table([
    ['fifty keys', 'start-up, ms', 'requests', 'most at once'],
    ...names.map((name) => [name, results[name].total, results[name].requests, results[name].most]),
  ])
  target('requests for fifty references', Math.max(...names.map((name) => results[name].requests)), 10)
}
