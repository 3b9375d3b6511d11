import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { cosmiconfig } from 'cosmiconfig'
import { expect, test } from 'vitest'
import { useExample } from './example.js'

const tool = useExample('tool')

test('in a host project it reads what cosmiconfig finds, none of the host, and saves to the user', async () => {
  tool.write('../host/.tidyrc.json', '{ "width": 100 }')
  tool.write('../host/src/config/default.yaml', 'quotes: none')
  tool.write('../host/src/.env', 'TIDY_WIDTH=1')
  const cwd = tool.path('../host/src')
  const XDG_CONFIG_HOME = join(tool.outside, 'xdg')
  const tidy = (...args) => tool.attempt([tool.path('tidy.js'), ...args], { cwd, env: { XDG_CONFIG_HOME } })

  const theirs = await cosmiconfig('tidy', { stopDir: tool.outside }).search(cwd)
  expect(await tidy()).toEqual({ status: 0, stdout: '{"width":100,"quotes":"double"}\n', stderr: '' })
  expect((await tidy('why', 'width')).stdout).toContain(theirs.filepath)

  await tidy('set', 'quotes', 'single')
  expect(readFileSync(join(XDG_CONFIG_HOME, 'tidy/config.yaml'), 'utf8')).toBe('quotes: single\n')
  expect((await tidy('--width', '60')).stdout).toBe('{"width":60,"quotes":"single"}\n')
  expect(await tidy('--width', '5')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('--width'),
  })
  expect((await tidy('--help')).stdout).toMatch(/--width.*--config/s)
})
