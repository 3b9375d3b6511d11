import type { Readable } from 'node:stream'
import type { GetObjectOutput, PutObjectCommandInput } from '@aws-sdk/client-s3'
import { builtin } from '../../platform/builtin.js'
import type { Answer } from '../confirm.js'
import { type Coding, findCharset, isGzip, pack, parseCodings, unpack } from '../content.js'
import type { Fetched } from '../document.js'
import { readBody } from '../request.js'

// A put replaces the whole object, so these must be given again or they are lost.
const KEPT = [
  'BucketKeyEnabled',
  'CacheControl',
  'ContentDisposition',
  'ContentLanguage',
  'ContentType',
  'Metadata',
  'ServerSideEncryption',
  'SSEKMSKeyId',
  'StorageClass',
  'WebsiteRedirectLocation',
] as const

// Metadata on each object that is saved: the id of the write, and after a space the ETag that it replaced, if any.
const WRITE = 'varve-write'

export interface S3Object extends Fetched, Answer {
  attributes: Pick<GetObjectOutput, (typeof KEPT)[number] | 'ContentEncoding'>
  /** How it is compressed in the bucket. `bytes` are not. */
  codings: readonly Coding[]
}

interface Bounds {
  signal: AbortSignal
  most: number
  tooLarge(): Error
}

export async function readObject(output: GetObjectOutput, { signal, most, tooLarge }: Bounds): Promise<S3Object> {
  const stored = await readBody(builtin('node:stream').addAbortSignal(signal, output.Body as Readable), most, tooLarge)
  // The label is whatever the uploader gave, and a client that uses `fetch` has already undone it.
  const labelled = parseCodings(output.ContentEncoding)
  const codings = isGzip(stored) ? (['gzip'] as const) : labelled.filter((coding) => coding !== 'gzip')
  const bytes = unpack(stored, codings, most, tooLarge)
  const [id, replaced] = output.Metadata?.[WRITE]?.split(' ') ?? []
  return {
    bytes,
    codings,
    isFramed: output.ContentLength !== undefined,
    version: output.ETag,
    contentType: output.ContentType,
    encoding: findCharset(bytes, output.ContentType),
    write: id ? { id, replaced } : undefined,
    attributes: {
      ...Object.fromEntries(KEPT.map((name) => [name, output[name]])),
      ContentEncoding: codings.filter((coding) => labelled.includes(coding)).join(', ') || undefined,
    },
  }
}

/** What to put, so that only the document differs from `base`. */
export function nextObject(
  key: string,
  base: S3Object | undefined,
  bytes: Buffer,
  writeId: string,
): Omit<PutObjectCommandInput, 'Bucket' | 'Key'> {
  return {
    ...base?.attributes,
    Body: pack(bytes, base?.codings ?? (key.endsWith('.gz') ? ['gzip'] : [])),
    Metadata: { ...base?.attributes.Metadata, [WRITE]: base ? `${writeId} ${base.version}` : writeId },
  }
}
