// How the values that Varve encrypts begin: `{"alg":"dir"` and `{"alg":"ECDH-ES` in base64url.
const STARTS = ['enc:eyJhbGciOiJkaXIi', 'enc:eyJhbGciOiJFQ0RILUVT']
// Any compact JWE; one with no wrapped key whose end is damaged; one whose header is.
const SHAPE = /^enc:(?:eyJ[\w-]+(?:\.\.|(?:\.[\w-]*){4}$)|.{20,}?\.\.[\w-]{16}\.[\w-]*\.[\w-]{22}$)/

/** Whether a text is `enc:<compact JWE>`, or what is left of one: a damaged value must not pass for plain text. */
export function isEncrypted(text: string): boolean {
  if (!text.startsWith('enc:')) return false
  // Editors and YAML fold long lines.
  const compact = text.replace(/\s/g, '')
  const isStart = (start: string) => compact.startsWith(start) || start.startsWith(compact)
  return (compact.startsWith('enc:eyJ') && STARTS.some(isStart)) || SHAPE.test(compact)
}

/** Whether an encrypted value was made with a public key, and so by anyone. */
export function isSealedToPublicKey(text: string): boolean {
  if (!text.startsWith('enc:')) return false
  // The header is parsed, since its author may reorder, repeat or escape its members.
  const [header = ''] = text.slice(4).replace(/\s/g, '').split('.', 1)
  try {
    return JSON.parse(atob(header.replaceAll('-', '+').replaceAll('_', '/'))).alg === 'ECDH-ES'
  } catch {
    return false
  }
}

/** The name of the tool whose ciphertext or reference a text is. Only that tool can make a value of it. */
export function foreignToolOf(text: string): string | undefined {
  switch (text[0]) {
    case 'e':
      // `encrypted:true` is a setting, not base64.
      return text.startsWith('encrypted:') && /^encrypted:(?![a-z]*$)[\w+/=]{6,}$/.test(text) ? 'dotenvx' : undefined
    case 'E':
      if (text.startsWith('ENC[')) return text.startsWith('ENC[PKCS7,') ? 'hiera-eyaml' : 'SOPS'
      return text.startsWith('ENC(') ? 'Jasypt' : text.startsWith('EJ[1:') ? 'ejson' : undefined
    case 'o':
      return text.startsWith('op://') ? '1Password' : undefined
    case '$':
      return text.startsWith('$ANSIBLE_VAULT;') ? 'Ansible Vault' : undefined
    case '@':
      return text.startsWith('@Microsoft.KeyVault(') ? 'Azure Key Vault' : undefined
    default:
      return undefined
  }
}
