import { type ConfigError, failure } from '../report/error.js'
import { limitIssue } from '../report/limits.js'
import { originAt } from './positions.js'
import type { Input } from './syntax.js'

/** Why a text does not parse, and what to do. Neither may hold any of the text, which could be a secret. */
export type Cause = readonly [reason: string, hint?: string]

/** The error for text that does not parse. */
export function syntaxError(input: Input, format: string, offset: number, cause: Cause): ConfigError {
  const [at, [reason, hint]] = accident(input.text, offset) ?? [offset, cause]
  const message = `the text is not valid ${format}: ${reason}`
  return failure({ code: 'syntax', message, origin: originAt(input, at), ...(hint && { hint }) })
}

export function pastLimit(limit: 'depth' | 'values', input: Input, offset?: number, subject?: string): ConfigError {
  const origin = offset === undefined ? input.origin : originAt(input, offset)
  return failure(limitIssue(limit, input.limits, origin, subject))
}

/** For a parser that ran out of stack, which takes a raised `limits.depth` or millions of escapes in one string. */
export function outOfStack({ origin }: Input): ConfigError {
  const message = 'the source has more levels of nesting, or a longer value, than can be parsed'
  return failure({ code: 'limit', message, origin, hint: 'make it smaller' })
}

/** For a document that is valid, but no tree. */
export function notSettings(input: Input, value: unknown, wasSniffed = false): ConfigError {
  const stranger = findStranger(input.text)
  if (stranger)
    return failure({
      code: 'syntax',
      message: `the text holds no settings: ${stranger[0]}`,
      origin: originAt(input, 0),
      hint: stranger[1],
    })
  const isList = Array.isArray(value)
  const origin = originAt(input, Math.max(0, input.text.search(/^(?![ \t]*(#|\/\/|---|$))/m)))
  if (wasSniffed && !isList) {
    const hint = 'write each setting as a key and a value, or say how to read it with the option format or parsers'
    return failure({ code: 'syntax', message: 'the text is in no format that Varve knows', origin, hint })
  }
  return failure({
    code: 'syntax',
    message: `the top level is ${isList ? 'a list' : 'a single value'}, where keys with values are expected`,
    origin,
    hint: isList
      ? 'put the list under a key'
      : 'write each setting as a key and a value; in YAML, key: value with a space',
  })
}

const STRANGERS: [RegExp, Cause][] = [
  [
    /^\s*<(!doctype html|html)/i,
    ['it is a web page', "fetch the raw file; this may be a server's error or sign-in page"],
  ],
  [/^\s*<\?xml/, ['it is XML', 'convert it, or add a parser for it to the parsers option']],
  [/^\$ANSIBLE_VAULT;/, ['it is encrypted by Ansible Vault', 'decrypt it first']],
  [/^version https:\/\/git-lfs/, ['it is a Git LFS pointer', 'run git lfs pull']],
  [
    /^\.\.?\/[^\s:=]+$/,
    [
      'it holds only a path, as a symbolic link does that Git checked out as a file',
      'set core.symlinks in Git, or copy the file',
    ],
  ],
]

/** What the text is instead, where other tools have left something else in a file's place. */
function findStranger(text: string): Cause | undefined {
  return STRANGERS.find(([pattern]) => pattern.test(text.slice(0, 1000)))?.[1]
}

/** Mishaps that break any format, and that a parser's own account would only obscure. */
function accident(text: string, offset: number): [number, Cause] | undefined {
  const stranger = findStranger(text)
  if (stranger) return [0, stranger]
  const conflict = text.search(/^<{7} /m)
  if (conflict !== -1) return [conflict, ['it holds the markers of a merge conflict', 'resolve the conflict']]
  if (text.startsWith('```')) return [0, ['it starts with a Markdown code fence', 'remove the lines of backticks']]
  // A parser notices only further on that a key's colon had a no-break space after it.
  const afterColon = text.slice(0, offset + 1000).search(/\u00A0(?<=^[ \t]*[\w.-]+:\u00A0)/m)
  const at = afterColon === -1 ? offset : afterColon
  const character = text.charAt(at)
  const line = text.slice(text.lastIndexOf('\n', at - 1) + 1, at + 3)
  if (/^\s*(\{\{-? *(if|range|with|end|include|else)\b|\{%|<%)/.test(line + text.slice(at + 3, at + 20))) {
    return [at, ['this line is part of a template', 'render the template first, and read the result']]
  }
  if (/[\u2018-\u201F]/.test(character)) return [at, ['this is a typographic quote', 'use a straight one: "']]
  if (/[^\S \t\n]|[\u200B-\u200F\u2060]/.test(character)) {
    const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')
    return [at, [`there is an invisible character here (U+${code})`, 'delete it, or type an ordinary space']]
  }
  return undefined
}
