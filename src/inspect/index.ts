// All that is needed only once someone looks at a configuration, and so is read only then.
export { at } from './at.js'
export { describeLayers, explain } from './explain.js'
export { formatHelp, stringify, toJson } from './output.js'
export { printValues, rememberSecrets } from './print.js'
export { redact } from './redact.js'
export { isMaskedKey, isSecretKey } from './secrecy.js'
