import { fieldAt } from '../schema/field.js'
import { formatPath, toSegments } from '../tree/path.js'
import { isContainer, valueAt } from '../tree/tree.js'
import type { Scan } from './layer.js'
import { originIn } from './places.js'
import { namesInTemplate } from './template.js'

/** Warns where a file that is read without `interpolate` refers to a key, since the text then passes for a value. */
export function warnIfUnexpanded(scan: Scan, text: string): void {
  const { layer, path } = scan
  if (layer.loaded.layer.interpolate !== undefined) return
  const name = namesInTemplate(text, scan.setup.limits.depth).find((each) => namesNestedValue(scan, each))
  if (name === undefined) return
  const origin = originIn(layer, path)
  if (!origin.file) return
  layer.warnings.push({
    code: 'reference',
    path: formatPath(path),
    message: `holds \${${name}}, which stays as text, since this file is read without interpolate`,
    hint: 'To expand it, move it to a .env file or give the source interpolate: true. To keep it, give interpolate: false',
    origin,
  })
}

/** Whether the schema declares a single value by that name, or this layer or a lower one has one. */
function namesNestedValue({ layer, lower, setup }: Scan, name: string): boolean {
  const path = toSegments(name)
  // One word, as in `${name}`, is as likely to belong to a message, a log format or a shell command.
  if (path.length < 2) return false
  const field = fieldAt(setup.schema?.root, path)
  if (field && field.kind !== 'any') return !field.fields && !field.item
  return [layer.loaded.layer.values, ...lower.map(({ tree }) => tree)]
    .map((tree) => valueAt(tree, path))
    .some((value) => value !== undefined && !isContainer(value))
}
