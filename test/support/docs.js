import { spawn } from 'node:child_process'
import { chmodSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { command, root, sandbox } from './sandbox.js'

const STRICT = '--noEmit --strict --skipLibCheck --module nodenext --target esnext --types node'

/** The fenced blocks of a Markdown page. */
export function fencesIn(markdown) {
  let end = 0
  return [...markdown.matchAll(/^(`{3,})(\w*) *(\S*).*\n([\s\S]*?)^\1$/gm)].map((match) => {
    const [whole, , language, file, body] = match
    const followsDirectly = markdown.slice(end, match.index).trim() === ''
    end = match.index + whole.length
    return { language, file, body, followsDirectly, line: markdown.slice(0, match.index).split('\n').length }
  })
}

/**
 * Matches the output that a page shows. A line of `...` stands for one or more lines, none of them a warning, and `...`
 * within a line for any text.
 */
export function matcherFor(shown) {
  if (/^[\s.]*\.{3}[\s.]*$/.test(shown)) throw new Error('An output of "..." alone checks nothing: show a line of it')
  const literal = (text) => text.replace(/[^\w\s]/g, '\\$&')
  const skipped = '(?!warning:).*(?:\\n(?!warning:).*)*?'
  const lines = shown.trim().split('\n')
  const source = lines.map((line) =>
    line.trim() === '...' ? skipped : line.trimEnd().split('...').map(literal).join('.*'),
  )
  return new RegExp(`^${source.join('\\n')}$`)
}

/** The exit status that a command must have: as its comment `# exits with N` says, else 1 if a failure is shown, else 0. */
export function statusFor(command, shown) {
  const [, stated] = /# exits with (\d+)/.exec(command) ?? []
  return stated ? Number(stated) : Number(/^varve: |\d+ problems? in the configuration$/m.test(shown))
}

/** A project in which `varve` and every development dependency are installed. */
export function workspace() {
  const { devDependencies, dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const box = sandbox({ 'package.json': { type: 'module' } }).link(
    ...Object.keys({ ...dependencies, ...devDependencies }),
  )
  const tools = { varve: `exec node "${command}" "$@"`, npx: 'exec "$@"' }
  for (const [name, script] of Object.entries(tools)) {
    box.write(`node_modules/.bin/${name}`, `#!/bin/sh\n${script}\n`)
    chmodSync(box.path(`node_modules/.bin/${name}`), 0o755)
  }
  const PATH = [box.path('node_modules/.bin'), join(root, 'node_modules/.bin'), process.env.PATH].join(delimiter)

  // Not synchronous, since a page's servers may live in this process.
  const shell = (line, env) =>
    new Promise((resolve) => {
      const options = { cwd: box.cwd, env: { PATH, HOME: box.cwd, ...env }, stdio: ['ignore', 'pipe', 'inherit'] }
      const child = spawn('bash', ['-o', 'pipefail', '-c', `exec 2>&1\n${line}`], { ...options, timeout: 90_000 })
      let output = ''
      child.stdout.setEncoding('utf8').on('data', (text) => {
        output += text
      })
      child.on('close', (status) => resolve({ status, output }))
    })

  const program = async ({ language, body }, env) => {
    const isCommonJs = /\brequire\(['"]/.test(body) && !/^import /m.test(body)
    const file = `example.${isCommonJs ? 'c' : ''}${language}`
    box.write(file, body)
    const types = language === 'ts' && (await shell(`tsc ${STRICT} ${file}`))
    if (types && types.status !== 0) return types
    const needsTypeScript = language === 'ts' || /from '.*\.ts'/.test(body)
    return shell(`node ${needsTypeScript ? '--import jiti/register ' : ''}${file}`, env)
  }
  return { ...box, shell, program }
}
