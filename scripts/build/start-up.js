// What makes the build cheaper to read at start-up. Gains are in instructions up to the first value (`cold-start`).
import { resolve } from 'node:path'
import { transformSync } from 'esbuild'
import { replaceOrFail } from './replace.js'

const around = (name, ...files) => ({ name, test: (id) => files.some((file) => id === resolve('src', file)) })

/**
 * Modules that are used together share a file, each group taking all that it imports and no earlier one has. Each
 * further file costs about half a millisecond: a `${reference}` took fourteen files without these, and takes two.
 */
export const START_UP_GROUPS = [
  around('start', 'index.ts'),
  around('scalars', 'layers/scalars.ts'),
  around('standard', 'schema/standard/compile.ts', 'resolve/rules.ts'),
  around('references', 'resolve/references/index.ts'),
]

const GETTER =
  /Object\.defineProperty\(exports, (["'][\w$]+["']), \{\s*enumerable: (?:true|!0),\s*get: function ?\(\) \{\s*return ([\w$]+);\s*\}\s*\}\)/g
const LATE_FILE = /require\("\.\/([\w-]+\.cjs)"\)/g

export function quickStart() {
  return {
    name: 'quick-start',
    // Nothing that these files share is ever reassigned, so plain properties can stand in for live getters: 4%.
    renderChunk: (code, { fileName }) =>
      START_UP_GROUPS.some(({ name }) => fileName === `shared-${name}.cjs`)
        ? replaceOrFail(code, GETTER, 'exports[$1] = $2')
        : null,
    generateBundle(_options, chunks) {
      skipFacades(chunks)
      for (const { name } of START_UP_GROUPS) {
        const chunk = chunks[`shared-${name}.cjs`]
        // Less to read: 8%. Lines stay short, since Node prints the one that an uncaught error came from. One character
        // beyond ASCII would make it decode the whole file to two bytes a character.
        chunk.code = transformSync(chunk.code, { minifyWhitespace: true, lineLimit: 120, charset: 'ascii' }).code
      }
    },
  }
}

/** A late module that lies in a group gets a file that only renames its exports. Its importers do that themselves. */
function skipFacades(chunks) {
  const inlined = new Map()
  for (const { fileName, code, isEntry, moduleIds } of Object.values(chunks)) {
    const [only, another] = code.matchAll(LATE_FILE)
    const names = [...code.matchAll(/exports\.([\w$]+) = [\w$]+\.([\w$]+)/g)].map(
      ([, name, own]) => `${name}: from.${own}`,
    )
    const isLate = isEntry && fileName.includes('-')
    if (isLate && moduleIds.length === 0 && only && !another && names.length === chunks[fileName].exports.length)
      inlined.set(fileName, `((from) => ({ ${names.join(', ')} }))(${only[0]})`)
  }
  if (!inlined.has('layers-scalars.cjs')) throw new Error('The build expected layers-scalars.cjs to be a facade')
  for (const fileName of inlined.keys()) delete chunks[fileName]
  for (const chunk of Object.values(chunks))
    chunk.code = chunk.code.replace(LATE_FILE, (all, file) => inlined.get(file) ?? all)
}
