import type { Resolution } from '../layers/resolution.js'
import { diff } from '../tree/diff.js'
import { pathId, type Segment } from '../tree/path.js'
import { forEachLeaf, type Tree } from '../tree/tree.js'
import { secretsIn } from './redact.js'
import { isSecret } from './secrecy.js'

/** Makes a function that marks as secret each computed value that holds one of the secrets in `values` or the resolution. */
export function tainter(resolution: Resolution, values: Tree): (computed: unknown, start?: readonly Segment[]) => void {
  const forms = secretsIn({ ...resolution, values }).flatMap((secret) => [
    secret,
    encodeURIComponent(new TextDecoder().decode(new TextEncoder().encode(secret))),
  ])
  const taint = (value: unknown, path: Segment[]) => {
    const texts = typeof value === 'string' ? [value, ...decodedParts(value)] : [String(value)]
    if (forms.some((form) => texts.some((text) => text.includes(form)))) resolution.tainted.add(pathId(path))
  }
  return (computed, start) => forEachLeaf(computed, taint, start)
}

/** A schema's transforms may move a secret, copy it into another value, or parse it into several. */
export function taintTransformed(resolution: Resolution, converted: Tree, values: Tree): void {
  const changes = diff(converted, values).filter(({ next }) => next !== undefined)
  if (changes.length === 0) return
  const taint = tainter(resolution, converted)
  for (const { path, previous, next } of changes) {
    if (previous !== undefined && isSecret(resolution, path, previous)) resolution.tainted.add(pathId(path))
    else taint(next, path)
  }
}

/** What the runs of base64 in a text decode to, as in `Basic dXNlcjpwYXNz`. */
function decodedParts(text: string): string[] {
  return (text.match(/[\w+/-]{8,}/g) ?? []).map(decodeBase64)
}

function decodeBase64(run: string): string {
  // One character too many is no whole byte.
  const whole = run.slice(0, run.length - Number(run.length % 4 === 1))
  const binary = atob(whole.replaceAll('-', '+').replaceAll('_', '/'))
  return new TextDecoder().decode(Uint8Array.from(binary, (character) => character.charCodeAt(0)))
}
