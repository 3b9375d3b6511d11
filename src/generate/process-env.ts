import { fieldsAlong } from '../schema/field.js'
import { isSystemVariable } from '../sources/variables/system.js'
import { type Setting, settingsOf } from './settings.js'
import { type Subject, subjectOf } from './subject.js'
import { linesOf, NOTICE } from './text.js'

/** Declarations of the variables that `varve/register` and `varve run` give a program. All of them are text. */
export function declareProcessEnv(definition: object): string {
  const subject = subjectOf(definition)
  const members = new Map<string, string[]>()
  for (const setting of settingsOf(subject)) {
    const isGiven = (name: string) => setting.field.options.env || !isSystemVariable(name) || name === setting.key
    // Node's own types have TZ, and a second declaration would have to be the same.
    for (const name of setting.variables.filter((each) => isGiven(each) && each !== 'TZ'))
      members.set(name, declareVariable(name, setting, subject))
  }
  const body = [...members.values()].flat().map((line) => `      ${line}\n`)
  return `// ${NOTICE}\n\ndeclare global {\n  namespace NodeJS {\n    interface ProcessEnv {\n${body.join('')}    }\n  }\n}\n\nexport {}\n`
}

function declareVariable(name: string, setting: Setting, { root }: Subject): string[] {
  const { field, path, doc, takes, isRequired, default: fallback } = setting
  // No variable stands for `null`, or for a key of a group that is left out.
  const mayBeMissing = fieldsAlong(root, path).some(
    ({ options }) => options.nullable || (options.optional && (options !== field.options || !fallback)),
  )
  const isAlwaysSet = !mayBeMissing && (isRequired || (fallback !== undefined && fallback.value !== null))
  const { choices } = field
  const type =
    choices?.length && choices.every((choice) => typeof choice === 'string') ? choices.map(quote).join(' | ') : 'string'
  const comment = [...doc, ...linesOf(`Takes ${takes}.`)].join(' ').replaceAll('*/', '*\\/')
  return [`/** ${comment} */`, `${/^[A-Za-z_]\w*$/.test(name) ? name : quote(name)}${isAlwaysSet ? '' : '?'}: ${type}`]
}

function quote(text: unknown): string {
  return JSON.stringify(text)
}
