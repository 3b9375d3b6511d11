// Prefixes that vendors give their tokens so that scanners can find them. Publishable keys (`pk_live_`) are left out.
const TOKENS = [
  /[sr]k_(?:live|test)_\w{4}|whsec_\w{4}/, // Stripe
  /gh[pousr]_[A-Za-z\d]{6}|github_pat_\w{6}|gl(?:pat|dt|rt|ptt)-[\w-]{6}/, // GitHub, GitLab
  /xox[abeprs]-[\w-]{6}|xapp-\d-[\w-]{6}/, // Slack
  /(?:AKIA|ASIA)[A-Z\d]{16}\b/, // AWS
  /AIza[\w-]{30}|GOCSPX-[\w-]{6}|ya29\.[\w-]{10}/, // Google
  /sk-(?:(?:proj|ant|svcacct)-[\w-]{6}|[A-Za-z\d]{20})|hf_[A-Za-z\d]{30}/, // model hosts
  /SG\.[\w-]{16,32}\.[\w-]{16}|key-[a-f\d]{32}|xkeysib-\w{16}/, // mail services
  /npm_[A-Za-z\d]{30}|pypi-AgE[\w-]{16}|dckr_pat_[\w-]{6}/, // registries
  /hv[sbr]\.[\w-]{20}|do[por]_v1_\w{16}|shp(?:at|ca|pa|ss)_\w{16}|glsa_\w{16}|sntry[su]_\w{16}|sb_secret_[\w-]{6}/,
  /AGE-SECRET-KEY-1|varve-private-[\w-]{6}/,
  /eyJ[\w-]{8,1024}\.eyJ[\w-]{2,8192}\.[\w-]{6}/, // a signed JWT
  /\$(?:2[abxy]\$\d\d|argon2(?:id?|d)|apr1|scrypt|pbkdf2[\w-]{0,8})\$\S{8}/, // password hashes
  /hooks\.slack\.com\/(?:services|workflows|triggers)\/\w|discord(?:app)?\.com\/api\/webhooks\/\d/,
  /api\.telegram\.org\/bot\d+:/,
]
const TOKEN = new RegExp(`(?<![\\w-])(?:${TOKENS.map(({ source }) => source).join('|')})`)

const PRIVATE_KEY = /-----BEGIN [A-Z\d ]{0,24}PRIVATE KEY|PuTTY-User-Key-File-\d/
// "Basic plan" is a label, so a word after the scheme's name is taken for credentials only where a header is named.
const AUTHORIZATION =
  /^(?:Bearer +\S|(?:Basic|Token|Bot|ApiKey) +(?=\S*(?:[\d=]|[a-z][A-Z]))\S{6})|\b[Aa]uthorization"?: *"?\w+ +\S/
// A text that holds JSON, such as a service account's file or a registry's login.
const JSON_MEMBER = /"[\w.-]{0,40}(?:password|passwd|secret|token|private_?key|api_?key|auth)" ?: ?"[^"]/i

/** Whether a text is, or holds, something that is a secret under any name. */
export function hasSecretShape(text: string): boolean {
  return (
    TOKEN.test(text) ||
    PRIVATE_KEY.test(text) ||
    AUTHORIZATION.test(text) ||
    JSON_MEMBER.test(text) ||
    isEncodedPrivateKey(text)
  )
}

/** Whether a text is a certificate or a public key, which look random and are made to be shown. */
export function hasPublicShape(text: string): boolean {
  return /^\s*(?:-----BEGIN |(?:ssh|ecdsa)-[\w-]+ AAAA|pk_(?:live|test)_|varve-public-|age1)/.test(text)
}

/** Whether a text has a run of at least this many characters that nobody would choose as a name. */
export function looksRandom(text: string, length: number): boolean {
  if (/^[a-f\d]{8}(?:-[a-f\d]{4}){3}-[a-f\d]{12}$/i.test(text)) return true
  return text.split(/[^a-z\d+=]/i).some((run) => run.length >= length && isRandomRun(run))
}

function isRandomRun(run: string): boolean {
  return /\d/.test(run) ? /[a-z]/i.test(run) : (run.match(/[a-z][A-Z]/g)?.length ?? 0) > run.length / 6
}

/** Kubernetes and CI variables hold PEM in base64 once more. */
function isEncodedPrivateKey(text: string): boolean {
  return /^LS0tLS1CRUdJTi[A-Za-z\d+/]{34}/.test(text) && PRIVATE_KEY.test(atob(text.slice(0, 48)))
}
