import { checkOptionNames } from '../../report/options.js'
import type { Source } from '../../sources/source.js'
import { DOCUMENT_OPTIONS, type RemoteDocumentOptions } from '../options.js'
import { remoteSource } from '../source.js'
import * as store from './store.js'

/** An `S3Client` of `@aws-sdk/client-s3`. */
export interface S3Client {
  send(command: never, options?: never): unknown
}

export interface S3Options extends RemoteDocumentOptions {
  bucket: string
  key: string
}

/** A document in an S3 bucket. Under `watch` it is polled with its ETag, and `save` replaces it by a conditional put. */
export function fromS3(client: S3Client, options: S3Options): Source {
  checkOptionNames('fromS3', options, [...DOCUMENT_OPTIONS, 'bucket', 'key'])
  const url = `s3://${options?.bucket}/${options?.key}`
  const name = options?.name ?? url
  return remoteSource({
    name,
    identity: url,
    writable: true,
    options,
    open(context) {
      return store.openS3(client, { source: name, url }, options, context)
    },
  })
}
