import { at } from '../../inspect/at.js'
import type { NormalizedLayer } from '../../layers/layer.js'
import { originIn } from '../../layers/places.js'
import type { Resolution } from '../../layers/resolution.js'
import { type ConfigError, failure } from '../../report/error.js'
import type { Issue } from '../../report/issue.js'
import { nearest } from '../../report/suggest.js'
import { formatPath, type Segment } from '../../tree/path.js'
import { forEachLeaf } from '../../tree/tree.js'

const AS_TEXT = 'write $${ for the text ${'

/** What other tools allow after a name. The rest of the reference is never shown, since it may be a default password. */
const FOREIGN_FORMS: [RegExp, message: string, hint: string][] = [
  [/^(env|sys):/i, 'has a prefix in a reference', 'write ${NAME} for a variable'],
  [/^[#!]\w|^\w+([#%/^,]|@\w$|: ?-?\d+:-?\d+$)/, "uses a shell's way to cut or change a value", 'write the result out'],
  [/^[\w.-]+ *(:|\|\||\?\?)/, 'has a fallback in the manner of another tool', 'write ${NAME:-text}'],
  [/^$/, 'has a ${} with no name', AS_TEXT],
]

/** The error for a name that nothing has. `isPrivate` keeps the name out of it. */
export function unknownReference(name: string, isPrivate: boolean, resolution?: Resolution): ConfigError {
  const [, message, hint] = (!isPrivate && FOREIGN_FORMS.find(([pattern]) => pattern.test(name))) || []
  if (message) return failure({ code: 'reference', message, hint })
  const near = isPrivate || !resolution ? undefined : suggest(name, resolution)
  return failure({
    code: 'reference',
    message: `refers to ${isPrivate ? 'a name' : `\${${name}}`}, which is neither a variable nor a key`,
    hint: near ? `Did you mean \${${near}}?` : `set it, give a fallback as in \${NAME:-text}, or ${AS_TEXT}`,
  })
}

/** The error for `${NAME:?reason}`. */
export function requiredReference(name: string | undefined, isEmpty: boolean, reason: string): ConfigError {
  const state = isEmpty ? 'empty' : 'not set'
  if (name === undefined) return failure({ code: 'reference', message: `needs a name that is ${state}`, hint: AS_TEXT })
  return failure({
    code: 'reference',
    message: `needs \${${name}}, which is ${state}${reason && `: ${reason}`}`,
    hint: `give ${name} a value`,
  })
}

/** The warning for a variable whose secret reference a template takes in as text. */
export function unresolved(variable: string, layer: NormalizedLayer, path?: readonly Segment[]): Issue {
  const message = `\${${variable}} gives the text of its secret reference, which is not resolved there`
  const place = path ? { path: formatPath(path), origin: originIn(layer, path) } : { path: '' }
  return { code: 'reference', ...place, message, hint: `Declare a key that ${variable} sets, or refer to such a key` }
}

export function unclosedReference(text: string): ConfigError {
  if (text.includes('${{')) {
    const message = 'has a ${{ ... }}, which the tool that it is meant for has not filled in'
    return failure({ code: 'reference', message, hint: `write \${NAME} for a variable, or ${AS_TEXT}` })
  }
  if (/\$\{[^{}:]*\$[^}]*\}/.test(text)) {
    const message = "has a $ inside a reference's name"
    return failure({ code: 'reference', message, hint: `only a fallback can hold a reference; ${AS_TEXT}` })
  }
  return failure({ code: 'reference', message: 'has a ${ that is not closed', hint: `close it with }, or ${AS_TEXT}` })
}

function suggest(name: string, resolution: Resolution): string | undefined {
  const { layers, setup } = resolution
  const names = [setup.env, ...layers.map(({ loaded }) => loaded.layer.variables ?? {})].flatMap(Object.keys)
  if (name !== name.toUpperCase()) forEachLeaf(at(resolution, []).input, (_value, path) => names.push(formatPath(path)))
  const near = nearest(name, names)
  return near === name ? undefined : near
}
