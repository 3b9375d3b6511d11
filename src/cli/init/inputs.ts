import { readdirSync, readFileSync, statSync } from 'node:fs'
import { extname, parse } from 'node:path'
import { decode, knownExtensions } from '../../formats/index.js'
import { fromFile } from '../../index.js'
import { openRuntime } from '../../internal.js'
import { ConfigError } from '../../report/error.js'
import { limitIssue } from '../../report/limits.js'
import { foreignToolOf, isEncrypted } from '../../secrets/envelope.js'
import { DEFAULT_ENCODING } from '../../sources/files/encoding.js'
import type { Layer } from '../../sources/source.js'
import { excessOf } from '../../tree/measure.js'

/** One of the project's files. */
export interface Input {
  file: string
  /**
   * `base` is in every load: `config/default.*` and `.env`. `overlay` is for one profile or machine. `example` is
   * never loaded, and `mapping` is `custom-environment-variables`.
   */
  role: 'base' | 'overlay' | 'example' | 'mapping'
  layer: Layer
  lines: string[]
  /** Whether a text is ciphertext or a secret reference, and so says nothing of the value's type. */
  isOpaque(text: string): boolean
}

// Those of the manual, for a project that has no definition to name its resolvers yet.
const USUAL_SCHEMES = ['aws-sm', 'pass', 'ssm', 'vault']
const OTHER_EXAMPLE = /^(\.?env[._-](example|sample|template)|(example|sample|template)\.env)$/

/** The files that the conventions read under any profile, and the examples of .env, as they are written. */
export async function readInputs(encoding: string | undefined, schemes: readonly string[] = []): Promise<Input[]> {
  const isOpaque = (text: string) =>
    isEncrypted(text) ||
    foreignToolOf(text) !== undefined ||
    [...USUAL_SCHEMES, ...schemes].some((scheme) => text.startsWith(`${scheme}://`))
  const extensions = [...knownExtensions(), 'js', 'mjs', 'cjs'].map((extension) => `.${extension}`)
  const files = [
    ...filesIn('config').filter(
      (file) => extensions.includes(extname(file)) && !/^config\/\.|\.schema\.json$|\/schema\.json$/.test(file),
    ),
    ...filesIn('.').filter(
      (file) =>
        (/^\.env(\.[\w.-]+)?$/.test(file) && !/\.(vault|keys|bak|old|swp|enc|gpg|[cm]?[jt]s)$/.test(file)) ||
        OTHER_EXAMPLE.test(file),
    ),
  ]
  const inputs: Input[] = []
  for (const file of files) {
    const role = roleOf(file)
    // Other modules in config/ are the application's own code, which is not ours to run.
    if (
      /\.[cm]?js$/.test(file) &&
      !/\/(default|local.*|development|production|staging|test|custom-env.*)\.\w+$/.test(file)
    )
      continue
    const layer = await layerOf(file, encoding)
    const { text } = decode(readFileSync(file), { fallbackEncoding: encoding, origin: { source: file, file } })
    inputs.push({ file, role, layer, isOpaque, lines: text.split(/\r\n?|\n/) })
  }
  return inputs.sort((one, other) => Number(other.role === 'base') - Number(one.role === 'base'))
}

function filesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return []
  const paths = readdirSync(folder).map((name) => (folder === '.' ? name : `${folder}/${name}`))
  return paths.filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile()).sort()
}

function roleOf(file: string): Input['role'] {
  if (file === '.env' || parse(file).name === 'default') return 'base'
  if (parse(file).name === 'custom-environment-variables') return 'mapping'
  if (OTHER_EXAMPLE.test(file)) return 'example'
  return /\.(example|sample|template|dist|defaults)($|\.)/.test(file) ? 'example' : 'overlay'
}

async function layerOf(file: string, encoding: string | undefined): Promise<Layer> {
  const runtime = await openRuntime({
    sources: [fromFile(file, file.startsWith('config/') ? {} : { format: 'env' })],
    env: {},
    ...(encoding !== undefined && { [DEFAULT_ENCODING]: encoding }),
  })
  const [read] = runtime.current().results
  if (read?.issues?.length) throw new ConfigError(read.issues)
  const layer = read?.layers[0]?.layer ?? { values: {} }
  const { limits } = runtime.setup
  const excess = excessOf(layer.values, limits)
  if (excess) throw new ConfigError([limitIssue(excess, limits, { source: file, file })])
  return layer
}
