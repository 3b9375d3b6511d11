import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isInstalled, RUNTIMES } from '../scripts/runtimes.js'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** This Node, and Node 24 where `scripts/install-runtimes.js` has installed it. */
export function nodes() {
  const own = { node: process.execPath, major: Number.parseInt(process.versions.node, 10) }
  const newest = RUNTIMES.find(({ name }) => name === 'node24')
  return own.major !== 24 && isInstalled(newest) ? [own, { node: newest.path, major: 24 }] : [own]
}

export const percentile = (numbers, share) =>
  numbers.toSorted((a, b) => a - b)[Math.min(numbers.length - 1, Math.floor(numbers.length * share))]
export const median = (numbers) => percentile(numbers, 0.5)

const projects = []
process.on('exit', () => {
  for (const dir of projects) rmSync(dir, { recursive: true, force: true })
})

/** A folder with these files, where `varve` and the named packages can be imported. It goes when the process ends. */
export function project(files, packages = [], folders = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'varve-bench-'))
  projects.push(dir)
  const place = (path) => {
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    return join(dir, path)
  }
  for (const [path, content] of Object.entries(files)) writeFileSync(place(path), content)
  for (const [name, folder] of Object.entries({ varve: root, ...folders }))
    symlinkSync(folder, place(`node_modules/${name}`))
  for (const name of packages) symlinkSync(join(root, 'node_modules', name), place(`node_modules/${name}`))
  return dir
}

/**
 * Runs each script in fresh processes, taking turns so that noise falls on all alike. A script prints one JSON object
 * of numbers. Gives the median of each number, by script.
 */
export function interleave(scripts, { cwd, env, args = [], nodeArgs = [], rounds = 41, node = process.execPath }) {
  const samples = Object.fromEntries(Object.keys(scripts).map((name) => [name, []]))
  for (let round = 0; round < rounds; round++) {
    for (const [name, script] of Object.entries(scripts)) {
      const options = { cwd, env: { PATH: process.env.PATH, ...env }, encoding: 'utf8' }
      samples[name].push(JSON.parse(execFileSync(node, [...nodeArgs, script, ...args], options)))
    }
  }
  const medians = (runs) => Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))])
  return Object.fromEntries(Object.entries(samples).map(([name, runs]) => [name, Object.fromEntries(medians(runs))]))
}

/** Prints rows of cells as a Markdown table; the first row is the heading. */
export function table(rows) {
  const cells = rows.map((row) => row.map((cell) => String(typeof cell === 'number' ? +cell.toPrecision(3) : cell)))
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)))
  const lines = cells.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
  console.log(lines.toSpliced(1, 0, `|${widths.map((width) => '-'.repeat(width + 2)).join('|')}|`).join('\n'))
}

/** Prints a figure beside the most that it should be. */
export function target(what, figure, most) {
  console.log(`${figure <= most ? 'met   ' : 'MISSED'} ${what}: ${+figure.toPrecision(3)} (at most ${most})`)
}
