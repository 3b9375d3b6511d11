import { loadConfigSync } from 'varve'

// The edge runtime has no files, so this reads the variable MAINTENANCE alone.
const { values } = loadConfigSync({ schema: { maintenance: false } })

export function middleware() {
  if (values.maintenance) return new Response('Back soon', { status: 503 })
}
