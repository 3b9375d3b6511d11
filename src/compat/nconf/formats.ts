import * as ini from './ini.js'
import type { IFormats } from './types.js'

export const formats: IFormats = {
  json: {
    stringify: (value, replacer, spacing) => JSON.stringify(value, replacer || null, spacing || 2),
    parse: JSON.parse,
  },
  ini: {
    parse: (text) => ini.parseIni(text),
    decode: (text) => ini.parseIni(text),
    stringify: (value, options) => ini.stringifyIni(value, options),
    encode: (value, options) => ini.stringifyIni(value, options),
    safe: (value) => ini.quote(value),
    unsafe: (text) => ini.unquote(text),
  },
}
