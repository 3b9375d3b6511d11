import { connection } from 'next/server'
import { loadConfig } from 'varve'
import definition from './varve.config'

const load = () => loadConfig(definition)
let loading: ReturnType<typeof load> | undefined

/** Waits for a request first, so the build needs no secret and bakes no value into a page. */
export async function getConfig() {
  await connection()
  loading ??= load()
  return loading
}
