import type { Input } from './inputs.js'

/** How a value's line goes on from its first character, where dotenv reads it otherwise, and what to know of that. */
const DIFFERENCES: [RegExp, string][] = [
  [/^(?!["'`\s])(?:(?!\s#).)*#/, 'a # with no space before it is part of the value. For a comment, add one'],
  [/^"(?:[^"\\]|\\.)*?\\["\\$]/, 'in double quotes, \\\\, \\" and \\$ are escapes. Single quotes keep them'],
  [/^(?!')(?:(?!\s#).)*\$\{/, '${...} is expanded. Single quotes keep it'],
]

/** A line for each way in which a program that has used dotenv would now get another text. It shows no value. */
export function listUnlikeDotenv(inputs: readonly Input[]): string[] {
  const variables = inputs
    .filter(({ layer, role }) => layer.variables && role !== 'example')
    .flatMap(({ file, layer, lines }) =>
      Object.keys(layer.values).map((name) => {
        const { line = 0, column = 1 } = layer.locate?.([name]) ?? {}
        return { place: `${name} (${file}:${line})`, written: lines[line - 1]?.slice(column - 1) ?? '' }
      }),
    )
  return DIFFERENCES.flatMap(([pattern, difference]) => {
    const places = variables.filter(({ written }) => pattern.test(written)).map(({ place }) => place)
    return places.length > 0 ? [`${places.join(', ')}: unlike in dotenv, ${difference}`] : []
  })
}
