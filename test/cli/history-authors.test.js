import { userInfo } from 'node:os'
import { expect, test } from 'vitest'
import { forEachStore, projectFor } from '../fleet/support.js'
import { command } from '../support/sandbox.js'

const [OLD, NEW] = ['A'.repeat(43), `${'B'.repeat(42)}A`]

forEachStore((newPlace) => {
  test('encrypt, rotate and decrypt give a history their author and what they did', async () => {
    const place = newPlace()
    await place.put({ db: { pin: 'plum' } })
    const { start } = projectFor(place, { history: 9 })
    const varve = (args, keys) => start([command, ...args], { VARVE_KEY: keys.join() }).ended
    await varve(['encrypt', 'db.pin'], [OLD])
    await varve(['rotate'], [NEW, OLD])
    await varve(['decrypt', 'db.pin'], [NEW])
    const by = userInfo().username
    expect(JSON.parse((await varve(['history', '--json'], [NEW])).stdout)).toMatchObject([
      { by, message: 'decrypted db.pin' },
      { by, message: 'rotated the key' },
      { by, message: 'encrypted db.pin' },
      { changes: [{ path: 'db.pin' }] },
    ])
  })
})
