import { expect, test } from 'vitest'
import { sandbox } from '../support/sandbox.js'

test.each([
  "require('varve/nconf').file('a.json').get('city')",
  "require('varve/nconf').loadFilesSync(['a.json']).city",
  "require('varve/convict')({ city: '' }).loadFile('a.json').get('city')",
])('%s keeps the result for a file that is not UTF-8, and warns', (code) => {
  const read = (content) => sandbox({ 'a.json': content }).link().node(['-p', code])
  expect(read(Buffer.from('{"city": "Köln"}', 'latin1'))).toMatchObject({
    stdout: 'K\uFFFDln\n',
    stderr: expect.stringContaining('a.json is not valid UTF-8'),
  })
  expect(read('{"city": "K\uFFFDln"}')).toMatchObject({ status: 0, stderr: '' })
})
