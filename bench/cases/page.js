// The settings page: its size, and how it answers with 2,000 settings. Times are from the event to the next frame.
import { existsSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { chromium } from 'playwright-core'
import { fromFile, loadConfig, t } from 'varve'
import { serveSettings } from 'varve/ui'
import { percentile, project, table, target } from '../support.js'

const executablePath = process.env.CHROMIUM ?? '/usr/bin/chromium'
const SETTINGS = 2000
const KINDS = [
  [t.string, 'text'],
  [t.int, 5],
  [t.boolean, true],
  [(options) => t.enum(['a', 'b', 'c'], options), 'b'],
]

export default async function run() {
  const empty = await serve(1, 0)
  target('the page, gzipped, in KB', gzipSync(await (await fetch(empty.url)).text()).length / 1000, 30)
  await empty.close()
  if (!existsSync(executablePath)) return console.log(`Skipping the rest: Chromium is not at ${executablePath}`)

  const browser = await chromium.launch({ executablePath })
  const results = { '20 pages of 100': await measure(browser, 20), 'one page of 2,000': await measure(browser, 1) }
  await browser.close()
  const columns = Object.values(results)
  table([
    ['ms', ...Object.keys(results)],
    ...Object.keys(columns[0]).map((what) => [what, ...columns.map((it) => it[what])]),
  ])
  for (const what of ['a key in a field, p95', 'a key in the search, p95'])
    target(`${what}, in ms`, Math.max(...columns.map((column) => column[what])), 100)
}

async function measure(browser, pages) {
  const server = await serve(pages, SETTINGS / pages)
  const page = await browser.newPage()
  const timed = async (work) => {
    const start = performance.now()
    await work()
    return performance.now() - start
  }
  const drawn = (count) => page.waitForFunction((rows) => document.querySelectorAll('.row').length >= rows, count)
  const first = await timed(() => page.goto(server.url).then(() => drawn(1)))
  const rest = await timed(() => drawn(SETTINGS / pages))
  const typing = await page.evaluate(type, ['.row [type=text]', 'the quick brown fox jumps over the lazy dog'])
  const save = await timed(async () => {
    await page.keyboard.press('Control+s')
    await page.waitForFunction(() => document.querySelector('.toast'))
  })
  const searching = await page.evaluate(type, ['#search', 'help for setting number 12'])
  await page.close()
  await server.close()
  return {
    'open, to the first settings': first,
    'open, to the last': first + rest,
    'a key in a field, p95': percentile(typing, 0.95),
    'a key in the search, p95': percentile(searching, 0.95),
    'save, to its confirmation': save,
  }
}

/** Runs in the browser. */
async function type([selector, text]) {
  const input = document.querySelector(selector)
  const times = []
  input.focus()
  for (const letter of text) {
    const start = performance.now()
    document.execCommand('insertText', false, letter)
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
    times.push(performance.now() - start)
    await new Promise((resolve) => setTimeout(resolve, 80))
  }
  return times
}

/** Every setting has help and a default, and is set in a YAML file. */
async function serve(pages, each) {
  const schema = {}
  const lines = []
  for (let page = 0; page < pages; page++) {
    schema[`page${page}`] = {}
    lines.push(`page${page}:`)
    for (let index = 0; index < each; index++) {
      const [field, value] = KINDS[index % KINDS.length]
      schema[`page${page}`][`key${index}`] = field({ default: value, doc: `Help for setting number ${index}` })
      lines.push(`  key${index}: ${value}`)
    }
  }
  const cwd = project({ 'settings.yaml': `${lines.join('\n')}\n` })
  return serveSettings(await loadConfig({ schema, cwd, sources: [fromFile('settings.yaml')] }))
}
