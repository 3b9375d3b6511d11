// How each library does the workload. `imports` and `load` are run in a fresh process, so they are text there:
// `load` may use only its argument. Where a library has no flags or nested variables, a few lines stand in.

export const PACKAGES = [
  'convict',
  'nconf',
  'nconf-yaml',
  'config',
  'c12',
  'zod',
  'zod-config',
  'uenv',
  'dotenv',
  'js-yaml',
]

const yamlOnly = (name) => (format) => (format === 'yaml' ? [name] : [])

export const CONTENDERS = {
  varve: {
    validates: true,
    imports: () => ['varve'],
    load({ modules: [{ fromEnv, fromFile, fromFlags, loadConfigSync, t }], keys, nest, files, isRich }) {
      const schema = nest(keys, ({ kind, fallback }) => t[kind]({ default: fallback }))
      if (isRich) schema.servers = t.list({ name: t.string(), port: t.port() })
      const sources = [files.map((file) => fromFile(file)), fromEnv(), fromFlags()]
      const config = loadConfigSync({ name: 'app', schema, sources })
      return { get: (path) => config.get(path) }
    },
  },
  // This also looks for the local files, the .env files and the mapping of variables.
  'varve, by the conventions': {
    validates: true,
    imports: () => ['varve'],
    load({ modules: [{ loadConfigSync, t }], keys, nest }) {
      const schema = nest(keys, ({ kind, fallback }) => t[kind]({ default: fallback }))
      const config = loadConfigSync({ name: 'app', schema }, { argv: process.argv.slice(2) })
      return { get: (path) => config.get(path) }
    },
  },
  convict: {
    validates: true,
    imports: (format) => ['convict', ...yamlOnly('js-yaml')(format)],
    load({ modules: [{ default: convict }, yaml], keys, nest, files, isRich }) {
      if (yaml) convict.addParser({ extension: 'yaml', parse: yaml.load })
      const formats = { int: 'int', string: String, boolean: Boolean, number: Number }
      const schema = nest(keys, ({ kind, fallback, variable, flag }) => ({
        format: formats[kind],
        default: fallback,
        ...(variable && { env: variable }),
        ...(flag && { arg: flag }),
      }))
      if (isRich) schema.servers = { format: Array, default: [] }
      const config = convict(schema)
      config.loadFile(files).validate({ allowed: 'strict' })
      return { get: (path) => config.get(path) }
    },
  },
  'zod-config': {
    validates: true,
    imports: (format) => ['zod-config', 'zod', ...(format === 'yaml' ? ['js-yaml'] : ['zod-config/json-adapter'])],
    load({ modules: [{ loadConfigSync }, { z }, reader], keys, nest, files, fs, overrides, walk }) {
      const types = { int: z.int, string: z.string, boolean: z.boolean, number: z.number }
      const objects = (node, depth) =>
        depth === 0
          ? node
          : z.object(Object.fromEntries(Object.entries(node).map(([key, child]) => [key, objects(child, depth - 1)])))
      const schema = objects(
        nest(keys, ({ kind, fallback }) => types[kind]().default(fallback)),
        3,
      )
      const adapterOf = (path) =>
        reader.jsonAdapter?.({ path }) ?? { name: path, read: () => reader.load(fs.readFileSync(path, 'utf8')) }
      const values = loadConfigSync({
        schema,
        adapters: [...files.map(adapterOf), { name: 'overrides', read: overrides }],
      })
      return { get: (path) => walk(values, path) }
    },
  },
  nconf: {
    separator: ':',
    imports: (format) => ['nconf', ...yamlOnly('nconf-yaml')(format)],
    load({ modules: [{ default: nconf }, yaml], files }) {
      const transform = ({ key, value }) => key.startsWith('APP_') && { key: key.slice(4), value }
      nconf.argv({ parseValues: true }).env({ separator: '__', parseValues: true, transform })
      for (const file of files.toReversed()) nconf.file(file, { file, format: yaml?.default })
      return { get: (path) => nconf.get(path) }
    },
  },
  'node-config': {
    imports: () => ['config'],
    load({ modules: [{ default: config }] }) {
      return { get: (path) => config.get(path) }
    },
  },
  c12: {
    imports: () => ['c12'],
    async load({ modules: [{ loadConfig }], files: [base, overlay], overrides, walk }) {
      const options = { rcFile: false, giget: false, envName: false }
      const defaults = (await loadConfig({ ...options, configFile: base })).config
      const { config } = await loadConfig({ ...options, configFile: overlay, defaults, overrides: overrides() })
      return { get: (path) => walk(config, path) }
    },
  },
  uenv: {
    imports: (format) => ['uenv', ...yamlOnly('js-yaml')(format)],
    load({ modules: [{ default: uenv }, yaml], files, fs, overrides, merge }) {
      const layers = files.map((file) => (yaml?.load ?? JSON.parse)(fs.readFileSync(file, 'utf8')))
      uenv.assign([...layers, overrides()].reduce(merge))
      return { get: (path) => uenv.get(path) }
    },
  },
  // It has one flat file of text, and no layers, flags or types: less work than the others.
  dotenv: {
    imports: () => ['dotenv'],
    load({ modules: [{ default: dotenv }] }) {
      dotenv.config({ path: 'flat.env', quiet: true })
      return { get: (name) => process.env[name], keyOf: (path) => `APP_${path.join('__')}`, isText: true }
    },
  },
  'merge by hand': {
    imports: yamlOnly('js-yaml'),
    load({ modules: [yaml], files, fs, overrides, merge, walk }) {
      const layers = files.map((file) => (yaml?.load ?? JSON.parse)(fs.readFileSync(file, 'utf8')))
      const values = [...layers, overrides()].reduce(merge)
      return { get: (path) => walk(values, path) }
    },
  },
  'Map.get': {
    imports: () => [],
    load({ keys, fs, walk }) {
      const values = JSON.parse(fs.readFileSync('expected.json', 'utf8'))
      const map = new Map(keys.map(({ name }) => [name, walk(values, name)]))
      return { get: (path) => map.get(path) }
    },
  },
}

/** The program that times one library, checks every answer, and prints its figures. */
export function scriptOf(name, { format, reading, way, isRich, variables }) {
  const { imports, load, separator = '.' } = CONTENDERS[name]
  const settings = JSON.stringify({ imports: imports(format), format, separator, reading, way, isRich, variables })
  const call = way === 'import' ? 'await measure' : 'measure'
  return `${[nest, merge, walk, overrides, measure].join('\n')}\n${call}({ ${load} }.load, ${settings})\n`
}

async function measure(load, { imports, format, separator, reading, way, isRich, variables }) {
  Object.assign(process.env, variables)
  const fs = process.getBuiltinModule('node:fs')
  const keys = JSON.parse(fs.readFileSync('keys.json', 'utf8'))
  // As property names they are interned, like the literals in a real program.
  const names = Object.keys(Object.fromEntries(keys.map(({ path }) => [path.join(separator), 0])))
  for (const [index, key] of keys.entries()) key.name = names[index]
  const files = [`config/default.${format}`, `config/production.${format}`]
  const heap = () => {
    globalThis.gc()
    return process.memoryUsage().heapUsed / 2 ** 20
  }
  const heapBefore = heap()

  const start = performance.now()
  const modules = []
  const asModule = (exported) => ({ ...exported, default: exported })
  for (const name of imports) modules.push(way === 'import' ? await import(name) : asModule(require(name)))
  let building = 0
  const timedNest = (...given) => {
    building -= performance.now()
    const tree = nest(...given)
    building += performance.now()
    return tree
  }
  const imported = performance.now()
  const { get, keyOf, isText } = await load({
    modules,
    keys,
    files,
    fs,
    nest: timedNest,
    merge,
    walk,
    overrides,
    isRich,
  })
  get(keyOf?.(keys[0].path) ?? names[0])
  const end = performance.now()
  const figures = { total: end - start, load: end - imported, building, heap: heap() - heapBefore }

  const expected = JSON.parse(fs.readFileSync('expected.json', 'utf8'))
  const asked = keyOf ? keys.map(({ path }) => keyOf(path)) : names
  for (const [index, { path }] of keys.entries()) {
    const wanted = walk(expected, path.join('.'))
    if (get(asked[index]) !== (isText ? String(wanted) : wanted)) throw new Error(`wrong answer for ${asked[index]}`)
  }
  const readFor = (milliseconds) => {
    const from = performance.now()
    let count = 0
    while (performance.now() - from < milliseconds) {
      for (let turn = 0; turn < 20; turn++) for (const name of asked) if (get(name) !== undefined) count++
    }
    return ((performance.now() - from) * 1e6) / count
  }
  if (reading) figures.read = Math.min(readFor(60), readFor(60), readFor(60))
  console.log(JSON.stringify(figures))
}

/** A tree with a value for each key. */
export function nest(keys, valueFor) {
  const tree = {}
  for (const key of keys) {
    const [group, section, name] = key.path
    tree[group] ??= {}
    tree[group][section] ??= {}
    tree[group][section][name] = valueFor(key)
  }
  return tree
}

function merge(beneath, layer) {
  const merged = { ...beneath }
  for (const key of Object.keys(layer))
    merged[key] = typeof layer[key] === 'object' ? merge(beneath?.[key], layer[key]) : layer[key]
  return merged
}

function walk(tree, path) {
  return path.split('.').reduce((node, key) => node[key], tree)
}

function overrides() {
  const variables = Object.entries(process.env).flatMap(([name, text]) =>
    name.startsWith('APP_') ? [{ path: name.slice(4).split('__'), text }] : [],
  )
  const flags = process.argv
    .slice(2)
    .map((flag) => ({ path: flag.slice(2).split('=')[0].split('.'), text: flag.split('=')[1] }))
  return nest([...variables, ...flags], ({ text }) => (text.startsWith('text') ? text : JSON.parse(text)))
}
