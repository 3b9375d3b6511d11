// Frameworks ask their makers' servers for newer versions. A test must not depend on the answer.
const { fetch } = globalThis
globalThis.fetch = async (input, options) => {
  const { hostname } = new URL(input.url ?? input)
  if (['', '127.0.0.1', 'localhost', '[::1]'].includes(hostname)) return fetch(input, options)
  throw new TypeError(`fetch failed: the tests keep to loopback, and ${hostname} is not`)
}
