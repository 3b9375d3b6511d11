type Variables = Readonly<Record<string, unknown>>

const SYSTEM =
  '^(PATH|HOME|USER|SHELL|DEBUG|LANG|LANGUAGE|TERM|PWD|OLDPWD|TMP|TEMP|TMPDIR|HOSTNAME|LOGNAME|MAIL|EDITOR|VISUAL|' +
  'PAGER|BROWSER|DISPLAY|TZ|SHLVL|NAME|COLOR|COLORTERM|COLUMNS|LINES|UID|NODE|NODE_OPTIONS|NODE_PATH|NODE_VERSION|' +
  'INIT_CWD|USERNAME|USERPROFILE|USERDOMAIN|APPDATA|HOMEPATH|OS|PROMPT|PUBLIC|SESSIONNAME|COMPUTERNAME|' +
  '(LC|XDG|SSH|npm)_.*)$|^(Path|ComSpec|SystemRoot|SystemDrive|ProgramData|ProgramFiles|windir)$'

/** Whether the operating system, a shell or a tool sets this variable for ends of its own. */
export function isSystemVariable(name: string, ignoresCase?: boolean): boolean {
  return new RegExp(SYSTEM, ignoresCase ? 'i' : '').test(name)
}

const SYSTEM_FILES =
  ' SSL_CERT NIX_SSL_CERT AWS_CONFIG AWS_SHARED_CREDENTIALS AWS_WEB_IDENTITY_TOKEN AWS_CONTAINER_AUTHORIZATION_TOKEN ' +
  'AZURE_FEDERATED_TOKEN GOOGLE_EXTERNAL_ACCOUNT_OUTPUT COMPOSE PIP_CONFIG GIT_INDEX OTEL_CONFIG OTEL_EXPERIMENTAL_CONFIG '

/** Whether another program gives this name, which ends in `_FILE`, a meaning of its own. */
export function isSystemFile(name: string): boolean {
  return SYSTEM_FILES.includes(` ${name.slice(0, -'_FILE'.length)} `)
}

/**
 * Kubernetes gives each pod variables for every service: `SHOP_SERVICE_HOST`, `SHOP_PORT=tcp://...` and more.
 * `likely` is a name of that family where the pod has set its own `SHOP_PORT`, so the name may be a setting too.
 */
export function serviceLink(name: string, variables: Variables): 'certain' | 'likely' | undefined {
  if (!name.includes('_PORT') && !name.includes('_SERVICE_')) return undefined
  const service = /^(.+?)_(?:SERVICE_(?:HOST|PORT(?:_.+)?)|PORT(?:_\d+_(?:TCP|UDP|SCTP)(?:_.+)?)?)$/.exec(name)?.[1]
  if (service === undefined || variables[`${service}_SERVICE_HOST`] === undefined) return undefined
  if (/^(tcp|udp|sctp):\/\//.test(String(variables[`${service}_PORT`]))) return 'certain'
  return variables[`${service}_SERVICE_PORT`] === undefined ? undefined : 'likely'
}
