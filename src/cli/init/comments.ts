import type { Segment } from '../../tree/path.js'
import type { Input } from './inputs.js'

const COMMENT = /^\s*(?:#+|\/\/+|;+|\/\*+|\*(?=\s|$))(.*?)(?:\*\/)?\s*$/
// `NAME=value`, `name: value` or `"name": value`, which is a setting switched off and may be a secret.
const SWITCHED_OFF = /^(export\s+|-\s+)?(["']?[\w.-]+["']?\s*=|["']?[a-z][\w.-]*["']?:(\s|$)|"[^"]*":)|^[[\]{},]+$/
const LONGEST = 300

/** The comments of one file. */
export class Comments {
  constructor(private readonly input: Input) {}

  /** The comment at the end of a key's line, or else the one directly above it. */
  at(path: readonly Segment[]): string | undefined {
    const { line, column = 1 } = this.input.layer.locate?.(path, 'key') ?? {}
    const own = line === undefined ? undefined : this.input.lines[line - 1]
    // On a line with several keys, a comment is about none in particular.
    if (own === undefined || (!this.input.layer.variables && own.slice(0, column - 1).trim() !== '')) return undefined
    return trailing(own) ?? this.above((line as number) - 1)
  }

  /** The variables that are commented out, each with the comment above it. */
  switchedOff(): [name: string, doc: string | undefined][] {
    return this.input.lines.flatMap((line, index) => {
      const name = /^\s*#\s?(?:export\s+)?([A-Z][A-Z\d_]+)=/.exec(line)?.[1]
      return name ? [[name, this.above(index)] as [string, string | undefined]] : []
    })
  }

  private above(index: number): string | undefined {
    const texts: string[] = []
    for (let at = index - 1; at >= 0; at--) {
      const text = COMMENT.exec(this.input.lines[at] as string)?.[1]?.trim()
      if (text === undefined || SWITCHED_OFF.test(text)) break
      texts.unshift(text)
    }
    return tidy(texts)
  }
}

function trailing(line: string): string | undefined {
  const bare = line.replace(/"(\\.|[^"\\])*"|'[^']*'|`[^`]*`/g, (quoted) => '_'.repeat(quoted.length))
  // After a quote that is still open, the mark may be part of the value.
  const at = /^[^"'`]*?\s(#|\/\/)\s/.exec(bare)?.[0].length
  const text = at === undefined ? '' : line.slice(at).trim()
  return SWITCHED_OFF.test(text) ? undefined : tidy([text])
}

/** One line of text, without rulers and the marks that other tools read. */
function tidy(texts: string[]): string | undefined {
  const words = texts
    .filter((text) => !/^(@|!\/|yaml-language-server|eslint|prettier)/.test(text))
    .map((text) => text.replace(/^[-=#*_~\s]{2,}|[-=#*_~\s]{2,}$/g, ''))
  const doc = words.join(' ').replace(/\s+/g, ' ').trim()
  if (!/\p{L}/u.test(doc) || /[\0\uFFFD]/.test(doc)) return undefined
  return doc.length <= LONGEST ? doc : /^.{1,300}?[.!?](?= )/.exec(doc)?.[0]
}
