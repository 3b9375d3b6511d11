import { failure } from '../../report/error.js'
import { applyEdits, type Edit } from '../../tree/edit.js'
import { formatPath } from '../../tree/path.js'
import type { Tree } from '../../tree/tree.js'
import { decodeExactly } from '../decode.js'
import type { Document, DocumentOptions } from '../format.js'
import { prepareInput, readDocument } from '../read.js'
import { Draft } from './draft.js'
import { encoderOf } from './encode.js'
import { stepsBetween } from './steps.js'
import { storable } from './storable.js'
import { stringifyCustom } from './stringify.js'
import { takeSteps } from './take-steps.js'
import { verify } from './verify.js'
import type { Refusal } from './writer.js'

/** Turns the edits into steps, lets the format's editor splice each into the text, and checks the result. */
export function edit(content: Uint8Array, edits: readonly Edit[], options: DocumentOptions): Uint8Array {
  const { origin } = options
  const document = readDocument(content, options)
  const { input, format } = prepareInput(content, options)
  const { text, encoding } = decodeExactly(content, options)
  const draft = new Draft(text)
  const refusal = refusalIn(document)
  let intended = document.values
  if ('writer' in format) {
    const writer = format.writer()
    const steps = edits.flatMap((one) => {
      const stored = intended
      intended = storable(applyEdits(stored, [one]), writer, { stored, origin }) as Tree
      return stepsBetween(stored, intended)
    })
    if (input.text.trim() === '') draft.apply([[0, draft.text.length, writer.stringify(intended)]])
    else takeSteps(draft, steps, { writer, input, values: document.values, refusal })
  } else {
    intended = applyEdits(intended, edits)
    draft.apply([[0, draft.text.length, stringifyCustom(intended, format.parser, origin).replaceAll('\r\n', '\n')]])
  }
  const encode = encoderOf(encoding, origin)
  if (!encode(text).equals(content)) {
    throw refusal([], `not every byte would survive being written as ${encoding}`, 'convert the file to UTF-8')
  }
  const result = encode(String(draft))
  verify(result, { intended, edits, options, refusal, asText: 'parser' in format || !!document.text })
  return result
}

function refusalIn(document: Document): Refusal {
  return (path, reason, hint) => {
    const message = `${path.length > 0 ? '' : 'the changes '}cannot be saved: ${reason}`
    return failure({ code: 'conflict', path: formatPath(path), message, origin: document.locate(path), hint })
  }
}
