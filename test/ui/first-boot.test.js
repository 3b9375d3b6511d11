import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { controlsOn, eventually, inBrowser, violationsIn } from '../support/browser.js'
import { root } from '../support/sandbox.js'
import { started } from './support.js'

inBrowser('the music player, fresh from the factory', (open) => {
  test('goes from first boot to a signed-in plug-in, on a phone', { timeout: 120_000 }, async () => {
    const { url, output } = await started([join(root, 'examples/device/server.js'), '--first-boot'])
    const read = (file) => readFileSync(join(/files are in (.+)/.exec(output.stdout)[1], file), 'utf8')
    const page = await open(url, { viewport: { width: 375, height: 667 } })
    const { go, box, button, row, save } = controlsOn(page)

    expect(await page.locator('h1, .row label').allTextContents()).toEqual(['Set-up', 'Name on the network', 'Region'])
    expect(await violationsIn(page)).toEqual([])
    await box('Name on the network').fill('Living Room')
    await page.getByRole('combobox', { name: 'Region' }).focus()
    await row('network.hostname').getByText('Use small letters').waitFor()
    await page.keyboard.type('Eu')
    await box('Name on the network').fill('den')
    expect(output.stdout).not.toContain('ready to play')
    await page.keyboard.press('Enter')
    await page.getByRole('heading', { name: 'Playback' }).waitFor()
    await eventually(() => output.stdout).toContain('den is ready to play')
    expect(read('settings.yaml')).toBe('network:\n  hostname: den\nsystem:\n  region: eu\n')

    await go('Plug-ins')
    await button('Sign in').press('Enter')
    await box('Email').fill('ann@example.com')
    await page.getByRole('dialog').getByLabel('Password').fill('short')
    await page.keyboard.press('Enter')
    await page.getByRole('dialog').getByText('at least 8 characters').waitFor()
    expect(await violationsIn(page)).toEqual([])
    await page.getByRole('dialog').getByLabel('Password').fill('long enough')
    await page.keyboard.press('Enter')
    await button('Sign out').waitFor()
    await page.locator(':focus').getByText('You are signed in.').waitFor()
    expect([await button('Sign in').count(), await box('Signed in as').isDisabled()]).toEqual([0, true])
    const [, token] = /^signedIn: true\nmember: ann@example.com\nrefreshToken: (.+)\n$/.exec(read('plugins/cloud.yaml'))
    expect(await page.content()).not.toContain(token)

    await box('Timeout').fill('45')
    await button('Try this server').click()
    await page.getByText('45 seconds to answer').waitFor()
    await page.getByRole('switch', { name: 'Detailed log' }).check()
    await save()
    await button('Restart now').click()
    await page.getByRole('dialog').getByRole('button', { name: 'Restart' }).click()
    await page.getByText('take effect after a restart').waitFor({ state: 'detached' })
    await button('Sign out').click()
    await button('Sign in').waitFor()
    expect(read('plugins/cloud.yaml')).not.toMatch(/member|refreshToken/)
  })
})
