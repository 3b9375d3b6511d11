/** The cases in which Varve departs from a suite on purpose, by reason. docs/conformance.md explains each. */
export const DIFFERENCES = {
  TOML: {
    'a lone CR ends a line': ['bare-cr', 'comment-cr', 'multi-cr', 'rawmulti-cr'].map(
      (name) => `invalid/control/${name}.toml`,
    ),
    'UTF-16 is read': ['bom', 'comment', 'key'].map((name) => `invalid/encoding/utf16-${name}.toml`),
  },
  YAML: {
    "!!set and an application's own tags are refused": ['2XXW', '7FWL', 'CUP7', 'M5C3', 'UGM3', 'Z67P'],
    'two empty keys are one key twice': ['2JQS'],
    '!!binary gives bytes': ['565N'],
  },
  JSON5: {
    'an empty or comment-only file is an empty layer': [
      'comments/top-level-block-comment.txt',
      'comments/top-level-inline-comment.txt',
      'misc/empty.txt',
    ],
  },
}
