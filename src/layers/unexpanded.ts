import { toSegments } from '../tree/path.js'
import type { Scan } from './layer.js'
import { namesInTemplate } from './template.js'

/** Notes text that may refer to a key in a layer that says nothing of `interpolate`, since it passes for a value. */
export function noteUnexpanded({ layer, path, setup }: Scan, text: string): void {
  if (layer.loaded.layer.interpolate !== undefined) return
  // One word, as in `${name}`, is as likely to belong to a message, a log format or a shell command.
  const names = namesInTemplate(text, setup.limits.depth).filter((name) => toSegments(name).length > 1)
  if (names.length === 0) return
  layer.unexpanded ??= []
  layer.unexpanded.push({ path: [...path], text, names })
}
