import type { NormalizedLayer, Setup } from '../../internal.js'
import { chooseKeys, parseTemplate, resolverFor } from '../../internal.js'
import { failure } from '../../report/error.js'
import { fieldAt } from '../../schema/field.js'
import { isTextKind } from '../../schema/kinds.js'
import * as cipher from '../../secrets/cipher.js'
import { isEncrypted } from '../../secrets/envelope.js'
import { formatPath } from '../../tree/path.js'
import type { SaveOptions } from '../save.js'
import type { Held } from '../secrets/held.js'
import { onlyOption, rewriteKey } from '../secrets/rewrite.js'
import type { Verb } from '../verb.js'

export const encrypt: Verb<SaveOptions> = {
  usage: 'encrypt <key>',
  summary: 'encrypt a value in the files that hold it',
  details:
    "It uses the definition's encryptTo, or else the first key in VARVE_KEY or VARVE_KEY_FILE. For a group or list, each value in it is encrypted.",
  options: [onlyOption()],
  examples: [
    ['varve encrypt db.password', 'wherever it is set'],
    ['varve encrypt payments --profile production --to config/production.yaml', 'a whole group, in one file'],
  ],
  run: ([key = ''], options) =>
    rewriteKey(key, options, {
      done: 'encrypted',
      applies: (value, setup) => typeof value !== 'string' || !(isEncrypted(value) || resolverFor(value, setup)),
      rewrite: (held, normalized, setup) =>
        cipher.encrypt(findMeaning(held, normalized, setup), formatPath(held.own), chooseKeys(setup, held.path).keys),
    }),
}

/** What the stored value stands for. An encrypted one is neither expanded nor spelt in any way. */
function findMeaning(
  { path, own, value }: Held,
  { loaded: { layer } }: NormalizedLayer,
  { schema, limits }: Setup,
): unknown {
  if (typeof value !== 'string') {
    const kind = fieldAt(schema?.root, path)?.kind
    const written = layer.written?.(own)
    if (kind && isTextKind(kind)) return written ?? value
    const isTyped = kind !== undefined && kind !== 'any'
    if (isTyped || written === undefined || written === String(value) || value instanceof Date) return value
    throw failure({
      code: 'ambiguous',
      message: 'may be text, whose spelling would be lost if it were encrypted as a number or boolean',
      hint: 'put it in quotes if it is text, or give the definition that says so with --def',
    })
  }
  const parts = layer.interpolate ? parseTemplate(value, limits.depth) : [value]
  if (Array.isArray(parts) && parts.every((part) => typeof part === 'string')) return parts.join('')
  throw failure({
    code: 'reference',
    message: 'refers to another value with ${...}, which would stop working once encrypted',
    hint: 'encrypt the value that it refers to',
  })
}
