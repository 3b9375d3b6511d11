import type { PutObjectCommandInput, S3Client as SdkClient } from '@aws-sdk/client-s3'
import type { Origin } from '../../report/issue.js'
import type { SourceContext } from '../../sources/source.js'
import { readConfirmed } from '../confirm.js'
import { documentStore, type Held } from '../document.js'
import { requireText, StoreError, sizeFailure } from '../errors.js'
import type { Call, Store } from '../store.js'
import { explainError, judgeFailedPut, statusOf } from './errors.js'
import type { S3Client, S3Options } from './index.js'
import { nextObject, readObject, type S3Object } from './object.js'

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
  const bounds = { most: context.limits.size, tooLarge: () => sizeFailure(context.limits, origin) }

  const download = async (known: S3Object | undefined, { signal }: Call): Promise<Held<S3Object>> => {
    const { GetObjectCommand } = await importS3()
    try {
      const command = new GetObjectCommand({ ...place, IfNoneMatch: known?.isFramed ? known.version : undefined })
      return await readObject(await sdk.send(command, { abortSignal: signal }), { ...bounds, signal })
    } catch (error) {
      if (statusOf(error) === 304 && known) return known
      if ((error as Error).name === 'NoSuchKey') return 'absent'
      throw explainError(error)
    }
  }
  const get = (known: S3Object | undefined, call: Call) => readConfirmed(() => download(known, call), known?.bytes)

  const putIf = async (input: Partial<PutObjectCommandInput>, { signal }: Call): Promise<boolean> => {
    const { PutObjectCommand } = await importS3()
    try {
      await sdk.send(new PutObjectCommand({ ...place, ...input }), { abortSignal: signal })
      return true
    } catch (error) {
      return judgeFailedPut(error)
    }
  }

  const put = async (base: S3Object | undefined, bytes: Buffer, call: Call, id: string): Promise<boolean> => {
    const object = nextObject(options.key, base, bytes, id)
    if (!base) return putIf({ ...object, IfNoneMatch: '*' }, call)
    if (!base.version) throw new StoreError('the server gives no ETag, so a write could overwrite that of another')
    // HTTP wants the quotes, and Ceph never matches an ETag that has them. Each form is safe where it is not understood.
    for (const IfMatch of new Set([base.version, base.version.replaceAll('"', '')])) {
      if (await putIf({ ...object, IfMatch }, call)) return true
    }
    return false
  }

  const fileName = options.key.replace(/\.gz$/, '')
  const absence = 'the bucket has no such object'
  return { ...documentStore({ origin, fileName, absence, get, put }, options, context), poll: 30_000 }
}

/** Not imported at the top, where a bundle that leaves the SDK out would need it in order to start. */
async function importS3(): Promise<typeof import('@aws-sdk/client-s3')> {
  return await import('@aws-sdk/client-s3')
}
