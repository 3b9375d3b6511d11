// What a bundler adds to a program for each entry point, minified by esbuild and gzipped.
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { project, table, target } from '../support.js'

const loading = (entry) => `import { loadConfigSync, t } from '${entry}'
console.log(loadConfigSync({ schema: { port: t.port() } }).explain())`
const PROGRAMS = {
  'varve/core': loading('varve/core'),
  varve: loading('varve'),
  'varve/client': "import { readPublic } from 'varve/client'\nconsole.log(readPublic())",
}

export default function bundleSize() {
  const resolveDir = project({})
  const rows = Object.entries(PROGRAMS).map(([entry, contents]) => {
    const [{ contents: bytes }] = buildSync({
      stdin: { contents, resolveDir },
      bundle: true,
      minify: true,
      write: false,
    }).outputFiles
    return [entry, bytes.length / 1000, gzipSync(bytes, { level: 9 }).length / 1000]
  })
  table([['entry point', 'kB', 'gzipped, kB'], ...rows])
  target('varve/core with t, errors and explain, gzipped, kB', rows[0][2], 30)
  target('varve/client, kB', rows[2][1], 1)
}
