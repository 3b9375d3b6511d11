// Runs each page of the manual from top to bottom. "Examples in the docs" in docs/contributing.md has the rules.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { fencesIn, matcherFor, statusFor, workspace } from './support/docs.js'
import { root } from './support/sandbox.js'

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'), { recursive: true }).map((file) => `docs/${file}`),
].filter((page) => page.endsWith('.md') && existsSync(join(root, page)))
const textOf = (page) => readFileSync(join(root, page), 'utf8')

describe.each(pages)('%s', (page) => {
  const fences = fencesIn(textOf(page))
  const isProgram = ({ language, file }) => !file && (language === 'js' || language === 'ts')

  test.runIf(fences.some((fence) => isProgram(fence) || fence.language === 'console'))(
    'its examples run',
    { timeout: 240_000 },
    async ({ skip }) => {
      const place = workspace()
      const setUp = join(root, 'test', page.replace(/\.md$/, '.js'))
      const servers = existsSync(setUp) ? await (await import(setUp)).default({ cwd: place.cwd }) : {}
      if (!servers) skip('a server that this page needs is not installed')
      onTestFinished(() => servers.stop?.(), 60_000)

      for (const [index, fence] of fences.entries()) {
        const where = `${page}:${fence.line}`
        if (fence.file) place.write(fence.file, fence.body)
        else if (isProgram(fence)) {
          const { status, output } = await place.program(fence, servers.env)
          expect(status, `${where}\n${output}`).toBe(0)
          const next = fences[index + 1]
          if (next?.language === 'text' && next.followsDirectly) expectOutput(output, next.body, where)
        } else if (fence.language === 'console') {
          for (const entry of fence.body.split(/^\$ /m).slice(1)) {
            const [command, ...expected] = entry.split('\n')
            const { status, output } = await place.shell(command, servers.env)
            expectOutput(output, expected.join('\n'), `${where}: ${command}`)
            expect(status, `the exit status of ${where}: ${command}`).toBe(statusFor(command, expected.join('\n')))
          }
        }
      }
    },
  )

  test('its links lead somewhere', () => {
    const prose = textOf(page)
      .replace(/^```[\s\S]*?^```/gm, '')
      .replace(/`[^`\n]*`/g, '')
    const broken = [...prose.matchAll(/\]\(([^)\s]+)\)/g)]
      .map(([, link]) => link)
      .filter((link) => !/^https?:/.test(link) && !leadsSomewhere(page, link))
    expect(broken).toEqual([])
  })
})

describe('the checks themselves', () => {
  test.each([
    ['a\n...\nd', 'a\nb\nc\nd', true],
    ['a\n...', 'a', false],
    ['a\n...', 'a\nb\nwarning: c', false],
    ['a ... c', 'a\nb c', false],
    ['', 'a', false],
  ])('%j against %j is %s', (shown, output, isMatch) => {
    expect(matcherFor(shown).test(output)).toBe(isMatch)
  })

  test('an output that would match anything is refused', () => {
    expect(() => matcherFor('...\n')).toThrow('checks nothing')
  })

  test('a command must succeed unless the page says otherwise', () => {
    expect(statusFor('varve get a', '1')).toBe(0)
    expect(statusFor('varve check', 'shop: 2 problems in the configuration\n...')).toBe(1)
    expect(statusFor('varve prnt # exits with 2', 'varve: unknown command')).toBe(2)
  })
})

function expectOutput(output, expected, where) {
  if (!matcherFor(expected).test(output.replace(/[ \t]+$/gm, '').trim()))
    expect(output.trim(), where).toBe(expected.trim())
}

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split('#')
  const target = file ? join(dirname(page), file) : page
  if (!existsSync(join(root, target))) return false
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-')
  return !anchor || [...textOf(target).matchAll(/^#+ (.*)$/gm)].some(([, heading]) => anchorOf(heading) === anchor)
}
