import { at } from '../../inspect/at.js'
import { isSecretEntry, isSecretKey } from '../../inspect/secrecy.js'
import { Deferred } from '../../layers/layer.js'
import { assignmentAt, originIn, ownPathIn } from '../../layers/places.js'
import type { Resolution } from '../../layers/resolution.js'
import { typedBeneath } from '../../layers/scalars.js'
import { failure } from '../../report/error.js'
import { maskUrls } from '../../report/mask.js'
import { MASK } from '../../report/masked.js'
import { fieldAt } from '../../schema/field.js'
import { shapeText } from '../../schema/text.js'
import { isSealedToPublicKey } from '../../secrets/envelope.js'
import { warnOfForeign } from '../../secrets/foreign.js'
import { holdsMarker } from '../../secrets/json.js'
import { formatPath, pathId, type Segment } from '../../tree/path.js'
import { mapLeaves } from '../../tree/tree.js'
import { type Answers, readAnswer } from './answers.js'
import { Expander, type Resolved } from './expand.js'

type Resolve = (value: unknown, path: readonly Segment[]) => Resolved

/**
 * Makes the function that works out the deferred parts of a value, each once, and notes which took in a secret. It
 * throws a `ConfigError` without a path.
 */
export function createResolver(resolution: Resolution, answers: Answers | undefined): Resolve {
  const resolve: Resolve = (value, path) => {
    let secret = false
    const resolveLeaf = (leaf: unknown, inner: readonly Segment[]) => {
      if (!(leaf instanceof Deferred)) return leaf
      const resolved = expander.once(leaf, () => resolveOne(leaf, { resolution, answers, expander, resolve }))
      if (resolved.secret) resolution.tainted.add(pathId(inner))
      secret ||= resolved.secret
      return resolved.value
    }
    return { value: mapLeaves(value, resolveLeaf, path), secret }
  }
  const expander: Expander = new Expander(resolution, resolve)
  return resolve
}

interface Tools {
  resolution: Resolution
  answers: Answers | undefined
  expander: Expander
  resolve: Resolve
}

function resolveOne(deferred: Deferred, tools: Tools): Resolved {
  const { kind, text, layer, path } = deferred
  const { resolution, expander } = tools
  if (kind === 'suspect') return { value: examine(deferred, resolution), secret: false }
  const { interpolate, variables, text: isText } = layer.loaded.layer
  const field = fieldAt(resolution.setup.schema?.root, path)
  const place = { layer, path, variable: variables && assignmentAt(layer, path)?.name }
  let resolved: Resolved
  if (kind === 'encrypted') resolved = { value: decrypt(deferred, resolution), secret: true }
  else if (kind === 'reference') resolved = { value: readAnswer(deferred, tools.answers), secret: true }
  else if (kind === 'appended') {
    refuseIfExtendsReference(deferred)
    const start = tools.resolve(deferred.beneath, path)
    const end = interpolate ? expander.expand(text, place) : { value: text, secret: false }
    resolved = { value: `${start.value}${end.value}`, secret: start.secret || end.secret }
  } else {
    resolved = expander.expand(text, place)
    // A variable that expands to nothing is empty, and so unset.
    if (resolved.value === '' && place.variable && !field?.options.allowEmpty) {
      const { value, secret } = tools.resolve(deferred.beneath, path)
      return { value, secret: secret || at(resolution, path).entries.some(isSecretEntry) }
    }
  }
  if (typeof resolved.value !== 'string') return resolved
  return { ...resolved, value: shapeText(resolved.value, field, isText ? typedBeneath(deferred.beneath) : undefined) }
}

function decrypt({ text, layer, path }: Deferred, { setup }: Resolution): unknown {
  const spellings = [ownPathIn(layer, path), path.slice(layer.loaded.layer.at?.length ?? 0)].map(formatPath)
  if (!isSealedToPublicKey(text)) return setup.host.decrypt(text, spellings, setup)
  // Anyone can make such a value, so it must do no more than a secret that is typed in would.
  if (!isSecretKey(setup, path, '')) {
    const hint = 'declare the key secret, or encrypt the value with a shared key'
    throw failure({ code: 'decrypt', message: 'was encrypted to a public key, which only a secret may be', hint })
  }
  const value = setup.host.decrypt(text, spellings, setup)
  if (!holdsMarker(value)) return value
  const hint = 'encrypt the value itself'
  throw failure({ code: 'decrypt', message: 'was encrypted to a public key, and so cannot hold a marker', hint })
}

function refuseIfExtendsReference({ beneath }: Deferred): void {
  if (!(beneath instanceof Deferred) || beneath.kind !== 'reference') return
  const hint = 'give the whole reference, or use ${...} in another key'
  throw failure({ code: 'reference', message: `has a $append to the secret reference ${beneath.text}`, hint })
}

/** Text that is plainly not the value: masked output is refused, and another tool's ciphertext is named. */
function examine({ text, path, layer }: Deferred, resolution: Resolution): string {
  const foreign = warnOfForeign(text)
  if (foreign)
    resolution.warnings = [
      ...resolution.warnings,
      { ...foreign, path: formatPath(path), origin: originIn(layer, path) },
    ]
  const isInPasswordsPlace = text.includes(`${MASK}@`) || text.includes(`=${MASK}`)
  const isMaskedUrl = isInPasswordsPlace && (text.includes('://') || maskUrls(text, () => '') !== text)
  if (!isMaskedUrl && !(text === MASK && at(resolution, path).isSecret(text))) return text
  throw failure({
    code: 'invalid',
    message: `holds the text ${MASK}, which is masked output and not the secret`,
    hint: 'give the real value; --reveal prints it',
  })
}
