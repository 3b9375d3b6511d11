import type { Segment } from '../../tree/path.js'

const SECRET_WORDS = new Set('password passwd pass passphrase secret token salt credential credentials dsn'.split(' '))
// `PGPASSWORD` and its like run their words together.
const RUN_TOGETHER = /pass(?:word|wd|phrase)$/
const KEY_KINDS = /(?:^| )(?:api|secret|private|access|encryption|signing|master|app) ?key$/

/**
 * Whether the last key of a path is named like a secret: `dbPassword`, `API_KEY`, `api.key`, `token[0]`.
 * This decides what `save` encrypts and `varve get` refuses, so a new guess belongs in `suspicionOf` instead.
 */
export function isSecretName(path: readonly Segment[]): boolean {
  return endsLikeSecret(splitWords(path))
}

/** How strongly a name suggests a secret: whatever text it holds, only if that looks random, or not at all. */
export type Suspicion = 'likely' | 'possible' | 'none'

// `JWT_SECRET_OLD` and `passwordHash` are as secret as the names without their last word.
const QUALIFIERS =
  /(?: ?\d{1,4}| (?:base|b64|hex|pem|hash|data|value|plain|raw|old|new|previous|next|current|primary|secondary|fallback|prod|production|staging|dev|live|test)){1,3}$/
const LIKELY = new RegExp(
  [
    '(?:^| )(?:pwd|pw|psk|pepper|passcode|mnemonic|(?:pass|seed|recovery) phrase|passwords|htpasswd)$',
    '[a-z](?:secret|token|pwd)$',
    '(?:api|secret|private|priv|access|encryption|signing|master|app) ?keys?$',
    '(?:^| )(?:account|admin|auth|cipher|client|consumer|cookie|crypto|decryption|deploy|encrypt|hmac|jwt|license|licence|session|shared|ssh|webhook) ?keys?$',
  ].join('|'),
)
const POSSIBLE =
  /(?:^| )(?:keys?|secrets?|tokens?|passwords?|passwd|passphrase|credentials?|creds|private|salt|auth|authorization|bearer|cookie|sig|signature|seed|hmac|pat|webhook)(?: |$)/
// These are made to be handed out, or say something about a secret without being it.
const PUBLIC =
  /(?:^| )(?:public|pub|publishable|site) ?keys?$|(?:^| )(?:id|ids|name|file|path|dir|type|arn|fingerprint)$/

/** Judges a key by its own name and its parent's. */
export function suspicionOf(path: readonly Segment[]): Suspicion {
  const words = splitWords(path)
  if (endsLikeSecret(words)) return 'likely'
  const name = words.join(' ').replace(QUALIFIERS, '')
  if (PUBLIC.test(name)) return 'none'
  if (LIKELY.test(name) || endsLikeSecret(name.split(' '))) return 'likely'
  // `secrets.stripe` is one of them, while `imagePullSecrets` only names some.
  if (lastKeys(path).some((key) => /^(?:secrets|passwords)$/i.test(key))) return 'likely'
  return POSSIBLE.test(name) ? 'possible' : 'none'
}

/** The words of the last two keys of a path, in lower case. */
export function splitWords(path: readonly Segment[]): string[] {
  return lastKeys(path)
    .join(' ')
    .replace(/([a-z\d])(?=[A-Z])|([A-Z])(?=[A-Z][a-z])/g, '$1$2 ')
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean)
}

function lastKeys(path: readonly Segment[]): string[] {
  return path.filter((segment) => typeof segment === 'string').slice(-2)
}

function endsLikeSecret(words: readonly string[]): boolean {
  const last = words.at(-1) ?? ''
  return SECRET_WORDS.has(last) || RUN_TOGETHER.test(last) || KEY_KINDS.test(words.slice(-2).join(' '))
}
