import { fileURLToPath } from 'node:url'

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url))

/** The source of each entry point: `index` is `varve`, and `http` is `varve/http`. */
export const ENTRIES = {
  index: 'src/index.ts',
  core: 'src/core.ts',
  client: 'src/client.ts',
  register: 'src/cli/register.ts',
  http: 'src/remote/http/index.ts',
  s3: 'src/remote/s3/index.ts',
  redis: 'src/remote/redis/index.ts',
  etcd: 'src/remote/etcd/index.ts',
  aws: 'src/remote/aws/index.ts',
  vault: 'src/remote/vault/index.ts',
  generate: 'src/generate/index.ts',
  ui: 'src/ui/index.ts',
  nconf: 'src/compat/nconf/index.ts',
  convict: 'src/compat/convict/index.ts',
}

/** The class alone: the package's own entry imports node:fs and node:util. */
export const ALIASES = { 'yargs-parser/class': inProject('node_modules/yargs-parser/build/lib/yargs-parser.js') }
