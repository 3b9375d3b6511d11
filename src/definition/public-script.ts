import * as element from './public-element.js'

/**
 * The HTML of a `<script>` element that holds the public values, for `readPublic` in the browser. It is data and never
 * runs. It takes a configuration, or `{ publicValues }` with what `loadPublic` gave.
 */
export function publicScript(config: { readonly publicValues: object }, options: { nonce?: string } = {}): string {
  return element.writeElement(config, options)
}
