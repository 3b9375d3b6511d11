const GETTER =
  /Object\.defineProperty\(exports, (["'][\w$]+["']), \{\s*enumerable: (?:true|!0),\s*get: function ?\(\) \{\s*return ([\w$]+);\s*\}\s*\}\)/g

/** A plugin that makes the build cheaper to read at start-up. */
export function quickStart() {
  return {
    name: 'quick-start',
    // Nothing that the core shares is ever reassigned, so plain properties can stand in for live getters.
    renderChunk: (code, { fileName }) =>
      fileName === 'shared-start.cjs' ? code.replace(GETTER, 'exports[$1] = $2') : null,
    // One character beyond ASCII makes Node decode the whole file to two bytes a character.
    generateBundle(_options, { 'shared-start.cjs': core }) {
      core.code = core.code.replace(/[^\t\n -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    },
  }
}
