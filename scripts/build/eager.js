// V8 reads a function twice: it skims it with the file, and parses it at the first call. One in parentheses it compiles
// at once, which gains 9% at start-up. That holds only for functions that do run, so the build tries two loads to
// see which those are. The choice changes nothing but speed.
import { execFileSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { parseAst } from 'rolldown/parseAst'

const SOURCES = ['conventions()', "[fromFile('app.json'), fromEnv(), fromFlags()]"]

/** Puts the functions that every load calls in parentheses, at the top of the file as hoisting would. */
export function compileEagerly(file) {
  const code = readFileSync(file, 'utf8')
  const runs = SOURCES.map((sources) => findCalled(file, sources))
  const [directive, ...statements] = parseAst(code).body
  const isCalled = ({ type, start }) => type === 'FunctionDeclaration' && runs.every((called) => called.has(start))
  if (!directive.directive || !statements.some(isCalled))
    throw new Error(`The build found nothing to compile in ${file}`)
  const textOf = ({ start, end }) => code.slice(start, end)
  const eager = statements.filter(isCalled).map((node) => `var ${node.id.name}=(${textOf(node)});`)
  const others = statements.filter((node) => !isCalled(node)).map(textOf)
  writeFileSync(file, [textOf(directive), ...eager, ...others].join('\n'))
}

/** The offsets of the functions in a file that one load calls. */
function findCalled(file, sources) {
  const folder = mkdtempSync(join(tmpdir(), 'varve-build-'))
  const coverage = join(folder, 'coverage')
  const program = `const { conventions, fromEnv, fromFile, fromFlags, loadConfigSync, t } = require(${JSON.stringify(resolve('dist/index.cjs'))})
    const schema = { port: t.int({ default: 1 }), db: { host: t.string() } }
    loadConfigSync({ name: 'app', schema, sources: ${sources}, argv: ['--port', '2'], env: { APP_DB_HOST: 'db' } }).get('port')`
  try {
    writeFileSync(join(folder, 'app.json'), '{ "port": 3 }')
    execFileSync(process.execPath, ['-e', program], {
      cwd: folder,
      env: { ...process.env, NODE_V8_COVERAGE: coverage },
    })
    const { result } = JSON.parse(readFileSync(join(coverage, readdirSync(coverage)[0]), 'utf8'))
    const { functions } = result.find(({ url }) => url.endsWith(`/${basename(file)}`))
    return new Set(functions.flatMap(({ ranges: [whole] }) => (whole.count > 0 ? whole.startOffset : [])))
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
