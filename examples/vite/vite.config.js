import { loadPublic, publicScript } from 'varve'
import definition from './varve.config.js'

export default async ({ mode }) => {
  const script = publicScript({ publicValues: await loadPublic(definition, { profile: mode }) })
  return { plugins: [{ name: 'settings', transformIndexHtml: (html) => html.replace('<!--settings-->', script) }] }
}
