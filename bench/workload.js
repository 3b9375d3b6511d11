// The work that every library is given: a schema, two files, ten variables and two flags.
import { dump } from 'js-yaml'
import { CONTENDERS, nest, PACKAGES, scriptOf } from './contenders.js'
import { project } from './support.js'

const KINDS = ['int', 'string', 'boolean', 'number']
const RICH_YAML = `# Серверы по порядку. 順番に試します。
servers:
  - name: north # die Hauptstelle für Köln
    port: 1
  - name: south
    port: 2
`

/**
 * A project of `count` keys, three levels deep, with a script for each library, and the options to run them with.
 * Every section has the same names for its keys, unless they are `distinct`.
 */
export function workload(
  count,
  { format = 'json', reading = false, distinct = false, way = 'import', isRich = false } = {},
) {
  const extension = way === 'import' ? 'mjs' : 'cjs'
  const [groupSize, sectionSize] = count > 1000 ? [1000, 20] : [20, 5]
  const keys = Array.from({ length: count }, (_, index) => ({
    index,
    path: [
      `g${Math.floor(index / groupSize)}`,
      `s${Math.floor((index % groupSize) / sectionSize)}`,
      `k${distinct ? index : index % sectionSize}`,
    ],
    kind: KINDS[index % 4],
  }))
  const [byVariable, byFlag] = [keys.slice(11, 21), keys.slice(24, 26)]
  const inOverlay = ({ index }) => index % 5 === 0
  const topLayerOf = (key) => (byFlag.includes(key) ? 4 : byVariable.includes(key) ? 3 : inOverlay(key) ? 2 : 1)
  const variableOf = ({ path }) => `APP_${path.join('__')}`
  const print = (tree) => (format === 'json' ? JSON.stringify(tree, null, 2) : dump(tree))
  const layers = {
    [`default.${format}`]: print(nest(keys, (key) => valueIn(1, key))) + (isRich ? RICH_YAML : ''),
    [`production.${format}`]: print(nest(keys.filter(inOverlay), (key) => valueIn(2, key))),
  }
  const mapping = nest(byVariable, (key) =>
    key.kind === 'string' ? variableOf(key) : { __name: variableOf(key), __format: 'json' },
  )
  const described = keys.map((key) => ({
    path: key.path,
    kind: key.kind,
    fallback: valueIn(0, key),
    variable: byVariable.includes(key) ? variableOf(key) : undefined,
    flag: byFlag.includes(key) ? key.path.join('.') : undefined,
  }))
  // node-config takes its command line in this form. No other script has these, or Varve would warn of them.
  const ownVariables = {
    'node-config': {
      NODE_CONFIG_DIR: 'node-config',
      NODE_CONFIG: JSON.stringify(nest(byFlag, (key) => valueIn(4, key))),
    },
  }
  const files = {
    ...Object.fromEntries(
      Object.entries(layers).flatMap(([name, text]) => [
        [`config/${name}`, text],
        [`node-config/${name}`, text],
      ]),
    ),
    'node-config/custom-environment-variables.json': JSON.stringify(mapping),
    'flat.env': keys.map((key) => `${variableOf(key)}=${valueIn(topLayerOf(key), key)}\n`).join(''),
    'keys.json': JSON.stringify(described),
    'expected.json': JSON.stringify(nest(keys, (key) => valueIn(topLayerOf(key), key))),
    ...Object.fromEntries(
      Object.keys(CONTENDERS).map((name, index) => [
        `${index}.${extension}`,
        scriptOf(name, { format, reading, way, isRich, variables: ownVariables[name] }),
      ]),
    ),
  }
  return {
    scripts: (names) =>
      Object.fromEntries(names.map((name) => [name, `${Object.keys(CONTENDERS).indexOf(name)}.${extension}`])),
    cwd: project(files, PACKAGES),
    env: {
      NODE_ENV: 'production',
      ...Object.fromEntries(byVariable.map((key) => [variableOf(key), String(valueIn(3, key))])),
    },
    args: byFlag.map((key) => `--${key.path.join('.')}=${valueIn(4, key)}`),
    nodeArgs: ['--expose-gc'],
  }
}

function valueIn(layer, { kind, index }) {
  return {
    int: index + layer,
    string: `text-${index}-${layer}`,
    boolean: layer % 2 === 1,
    number: index + layer + 0.5,
  }[kind]
}
