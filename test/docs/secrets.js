import { createPassStore, hasPass } from '../support/pass.js'

export default function setUp() {
  if (!hasPass('the examples of docs/secrets.md')) return undefined
  const { env, remove } = createPassStore({ 'shop/db': 'tangerine-41', 'shop/all': '{"mail":{"user":"shop"}}' })
  return { env, stop: remove }
}
