// What makes the build cheaper to read at start-up. Gains are in instructions, as callgrind counts them from the
// import to the first value of the README's program on Node 20.
import { resolve } from 'node:path'
import { transformSync } from 'esbuild'
import { replaceOrFail } from './replace.js'

const around = (name, ...files) => ({ name, test: (id) => files.some((file) => id === resolve('src', file)) })

/**
 * Modules that are used together share a file, each group taking all that it imports and no earlier one has. That
 * gains 8% for a program with a `${reference}`.
 */
export const START_UP_GROUPS = [
  around('start', 'index.ts'),
  around('scalars', 'layers/scalars.ts'),
  around('standard', 'schema/standard/compile.ts', 'resolve/rules.ts'),
  around('references', 'resolve/references/index.ts'),
]

const GETTER =
  /Object\.defineProperty\(exports, (["'][\w$]+["']), \{\s*enumerable: (?:true|!0),\s*get: function ?\(\) \{\s*return ([\w$]+);\s*\}\s*\}\)/g

export function quickStart() {
  return {
    name: 'quick-start',
    // Nothing that these files share is ever reassigned, so plain properties can stand in for live getters: 6%.
    renderChunk: (code, { fileName }) =>
      START_UP_GROUPS.some(({ name }) => fileName === `shared-${name}.cjs`)
        ? replaceOrFail(code, GETTER, 'exports[$1] = $2')
        : null,
    generateBundle(_options, chunks) {
      for (const { name } of START_UP_GROUPS) {
        const chunk = chunks[`shared-${name}.cjs`]
        // Less to read: 2%. Lines stay short, since Node prints the one that an uncaught error came from. One character
        // beyond ASCII would make it decode the whole file to two bytes a character.
        chunk.code = transformSync(chunk.code, { minifyWhitespace: true, lineLimit: 120, charset: 'ascii' }).code
      }
    },
  }
}
