// Finds the passwords inside longer texts. In each pattern, the last group is the password and ends the match.
import { looksSecret } from './guess.js'
import { isSecretName } from './names.js'

/** Where a password starts and ends. */
export type Span = [start: number, end: number]

// People leave `@`, `#` and `/` unescaped in passwords, so the last `@` ends one. `host:80/` is a port, not a password.
const URL_PASSWORD = /:\/\/[^\s:/]*:(?!\d+[/?])(\S{1,2048})(?=@)/g
const URL_PARAMETER = /[?&;#]([\w.-]{1,64})=([^\s&;#"']+)/g
// A user with no password is a token, if it is long enough for one: `https://TOKEN@github.com`, or a Sentry DSN.
const URL_TOKEN = /https?:\/\/([\w-]{20,2048})(?=@)/g
// Go's MySQL driver (`app:x@tcp(db)/shop`), and Oracle's (`jdbc:oracle:thin:app/x@db`).
const DRIVER_PASSWORD = /(?:^[\w.-]*:(?=\S{1,2048}@(?:tcp6?|unix)\()|\bjdbc:oracle:\w+:\w+\/)(\S{1,2048})(?=@)/g
// ODBC and ADO.NET (`Server=db;Password=x`), and libpq (`host=db password=x`).
const CONNECTION_PASSWORD =
  /(?:^|[; ])(?:password|pwd|accountkey|sharedaccesskey)=("[^"]*"|'[^']*'|\{[^{}]*\}|[^;]{1,2048}(?=;)|[^\s;]+)/gi

/** The passwords that the syntax of a URL or connection string leaves in no doubt. */
export function findCertainPasswords(text: string): Span[] {
  if (!text.includes('://')) return [...find(text, DRIVER_PASSWORD), ...find(text, CONNECTION_PASSWORD)]
  return [
    ...find(text, URL_TOKEN),
    ...find(text, URL_PASSWORD),
    ...find(text, URL_PARAMETER, (name) => isSecretName([name])),
  ]
}

const HOST = String.raw`@(?!sha\d+:)(?:[a-z[]|\d+\.\d+\.\d+\.\d)`
// `app:12/34@db` reads as a port and a path too. It is taken for that after a name with a dot or `localhost`, and
// where the `@` is deeper in the path, starts a part of it (`/@scope`), or is in a parameter.
const PASSWORD_LIKE_PORT = new RegExp(
  String.raw`://(?!localhost:)[^\s:/.[]*:(\d+[/?][^\s/=]{1,256}|(?<!https?://[^\s:/]*:)\d+[/?][^\s=]{0,256})(?=${HOST})`,
  'gi',
)
// In a sentence, `http://host:80 as ops@example.test` has a port. So digits lead only where the URL is the whole text.
const PASSWORD_WITH_SPACES = new RegExp(
  String.raw`(?:://[^\s:/[]*:(?![\d\s$%{<])(?![^\s@]*@[\w-]*[.:/,;)])|^[\w+]+://[^\s:/.[]*:(?=\d+ \S+$))((?:(?!://)[^\n]){1,128})(?=${HOST})`,
  'gi',
)
// The same login with no scheme. These prefixes are followed by a mail address or a version instead.
const BARE_LOGIN = new RegExp(
  String.raw`^(?!(?:mailto|sips?|xmpp|acct|group|serviceAccount|npm|jsr|github|jdbc):)[a-z_][\w.-]{0,63}:(?!\s|//)([^\n]{1,256})(?=${HOST}\S*$)`,
  'gi',
)
// Connection strings that hold a URL, have spaces around `=`, or have commas, as .NET's Redis client has.
const LOOSE_CONNECTION_PASSWORD =
  /[;,] ?(?:password|pwd|accountkey|sharedaccesskey) ?= ?("[^"]*"|'[^']*'|\{[^{}]*\}|[^;\n]{1,2048}(?=;)|[^\s;,]+)/gi
// A command line or a list of variables: `--db-password=x`, `-Dtrust.password=x`, `API_TOKEN=x`.
const ASSIGNMENT = /(?:^|[\s?&;#,])([\w.-]{1,64})=("[^"]+"|'[^']+'|[^\s&;#"']+)/g
const FLAG = /(?:^|\s)--([\w.-]{1,64}) ("[^"]+"|'[^']+'|[^\s"'-]\S*)/g

/** Those, and whatever else in a text is probably a password. */
export function findLikelyPasswords(text: string): Span[] {
  const isSecretPair = (name: string, value: string) => !value.startsWith('$') && looksSecret([name], value)
  const logins = text.includes('@') ? [DRIVER_PASSWORD, PASSWORD_LIKE_PORT, PASSWORD_WITH_SPACES, BARE_LOGIN] : []
  return [
    ...findCertainPasswords(text),
    ...logins.flatMap((pattern) => find(text, pattern)),
    ...find(text, LOOSE_CONNECTION_PASSWORD),
    ...find(text, ASSIGNMENT, isSecretPair),
    // A sentence may mention a flag, so a plain word after one is left alone.
    ...find(text, FLAG, (name, value) => /[\d"']/.test(value) && isSecretPair(name, value)),
  ]
}

function find(text: string, pattern: RegExp, isSecret?: (name: string, value: string) => boolean): Span[] {
  const spans: Span[] = []
  for (const match of text.matchAll(pattern)) {
    const password = match.at(-1) as string
    const end = match.index + match[0].length
    if (!isSecret || isSecret(match[1] as string, password)) spans.push([end - password.length, end])
  }
  return spans
}
