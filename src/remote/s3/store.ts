import type { Readable } from 'node:stream'
import type { GetObjectOutput, PutObjectCommandInput, S3Client as SdkClient } from '@aws-sdk/client-s3'
import * as s3 from '@aws-sdk/client-s3'
import { builtin } from '../../platform/builtin.js'
import type { Origin } from '../../report/issue.js'
import type { SourceContext } from '../../sources/source.js'
import { own } from '../../tree/tree.js'
import { documentStore, type Fetched, type Held } from '../document.js'
import { isTransientStatus, networkFault, requireText, StoreError, sizeFailure } from '../errors.js'
import { readBody } from '../request.js'
import type { Call, Store } from '../store.js'
import type { S3Client, S3Options } from './index.js'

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
] as const

// Metadata on each object that is saved: the id of the write, and after a space the ETag that it replaced, if any.
const WRITE = 'varve-write'

interface S3Object extends Fetched {
  attributes: Pick<GetObjectOutput, (typeof KEPT)[number]>
}

interface SdkError {
  $metadata?: { httpStatusCode?: number; attempts?: number }
}

const CREDENTIALS_HINT = "check the client's credentials"
const HINTS: Record<string, string> = {
  AccessDenied: 'check the permissions; without s3:ListBucket, a missing object is also reported so',
  InvalidAccessKeyId: CREDENTIALS_HINT,
  SignatureDoesNotMatch: CREDENTIALS_HINT,
  ExpiredToken: CREDENTIALS_HINT,
  NoSuchBucket: "check the bucket's name",
  PermanentRedirect: "give the client the bucket's region",
  NotImplemented: 'saving needs a server that supports conditional writes',
}

export function openS3(
  client: S3Client,
  origin: Origin,
  options: S3Options,
  context: SourceContext,
): Store<Held<S3Object>> {
  if (typeof client?.send !== 'function') {
    throw new StoreError('fromS3 was given no client', { hint: 'pass an S3Client of @aws-sdk/client-s3 first' })
  }
  requireText(options?.bucket, 'bucket', 'settings')
  requireText(options.key, 'key', 'shop/production.yaml')
  const sdk = client as SdkClient
  const place = { Bucket: options.bucket, Key: options.key }

  const get = async (known: S3Object | undefined, { signal }: Call): Promise<Held<S3Object>> => {
    try {
      const command = new s3.GetObjectCommand({ ...place, IfNoneMatch: known?.version })
      const object = await sdk.send(command, { abortSignal: signal })
      const body = builtin('node:stream').addAbortSignal(signal, object.Body as Readable)
      return {
        bytes: await readBody(body, context.limits.size, () => sizeFailure(context.limits, origin)),
        version: object.ETag,
        contentType: object.ContentType,
        write: writeOf(object),
        attributes: Object.fromEntries(KEPT.map((name) => [name, object[name]])),
      }
    } catch (error) {
      if (statusOf(error) === 304 && known) return known
      if ((error as Error).name === 'NoSuchKey') return 'absent'
      throw explained(error)
    }
  }

  const putIf = async (input: Partial<PutObjectCommandInput>, { signal }: Call): Promise<boolean> => {
    try {
      await sdk.send(new s3.PutObjectCommand({ ...place, ...input }), { abortSignal: signal })
      return true
    } catch (error) {
      // 409 is another write in progress, and a missing key is a deletion since the read.
      const isBeaten = statusOf(error) === 412 || statusOf(error) === 409 || (error as Error).name === 'NoSuchKey'
      if (!isBeaten) throw explained(error)
      if (((error as SdkError).$metadata?.attempts ?? 1) === 1) return false
      // The client has tried twice by itself, so it may have lost to its own first try.
      throw new StoreError('the answer to a write was lost', { transient: true })
    }
  }

  const put = async (base: S3Object | undefined, Body: Buffer, call: Call, id: string): Promise<boolean> => {
    const Metadata = { ...base?.attributes.Metadata, [WRITE]: base ? `${id} ${base.version}` : id }
    if (!base) return putIf({ Body, Metadata, IfNoneMatch: '*' }, call)
    if (!base.version) throw new StoreError('the server gives no ETag, so a write could overwrite that of another')
    // HTTP wants the quotes, and Ceph never matches an ETag that has them. Each form is safe where it is not understood.
    for (const IfMatch of new Set([base.version, base.version.replaceAll('"', '')])) {
      if (await putIf({ ...base.attributes, Body, Metadata, IfMatch }, call)) return true
    }
    return false
  }

  const absence = 'the bucket has no such object'
  return { ...documentStore({ origin, fileName: options.key, absence, get, put }, options, context), poll: 30_000 }
}

function writeOf({ Metadata }: GetObjectOutput): Fetched['write'] {
  const [id, replaced] = Metadata?.[WRITE]?.split(' ') ?? []
  return id ? { id, replaced } : undefined
}

function statusOf(error: unknown): number | undefined {
  return (error as SdkError).$metadata?.httpStatusCode
}

// Only the error's code is shown: the server's message may name the access key.
function explained(error: unknown): unknown {
  const status = statusOf(error)
  if (status === undefined || status < 300) return networkFault(error) ?? error
  const { name } = error as Error
  return new StoreError(`the server answered ${status} ${/^(Unknown|Error|\d)/.test(name) ? '' : name}`.trimEnd(), {
    transient: isTransientStatus(status),
    hint: own(HINTS, name),
  })
}
