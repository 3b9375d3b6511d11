import { readPublic } from 'varve/client'

/** Runs in the browser and on the server. */
export function describeShop() {
  const { apiUrl, features } = readPublic()
  return `${apiUrl}, ${features.search ? 'with' : 'without'} search`
}
