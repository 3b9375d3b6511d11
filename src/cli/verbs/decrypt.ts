import { asText, decryptWith, escapeTemplate } from '../../internal.js'
import { isEncrypted } from '../../secrets/envelope.js'
import { formatPath } from '../../tree/path.js'
import { mapLeaves } from '../../tree/tree.js'
import type { SaveOptions } from '../save.js'
import { onlyOption, rewriteKey } from '../secrets/rewrite.js'
import type { Verb } from '../verb.js'

export const decrypt: Verb<SaveOptions> = {
  usage: 'decrypt <key>',
  summary: 'put a value back in plain text in its files',
  details: 'To see a value and change no file, use `varve get KEY --reveal`.',
  options: [onlyOption()],
  examples: [
    ['varve decrypt db.password', 'wherever it is encrypted'],
    ['varve decrypt payments --profile production', 'a whole group'],
  ],
  run: ([key = ''], options) =>
    rewriteKey(key, options, {
      done: 'decrypted',
      applies: (value) => typeof value === 'string' && isEncrypted(value),
      rewrite({ path, own, value }, { binding, loaded: { layer } }, setup) {
        const plain = decryptWith(setup, value as string, [own, path.slice(layer.at?.length)].map(formatPath))
        return mapLeaves(binding ? asText(plain) : plain, (leaf) =>
          layer.interpolate && typeof leaf === 'string' ? escapeTemplate(leaf) : leaf,
        )
      },
    }),
}
