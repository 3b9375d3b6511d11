// What the headers of an HTTP answer say about its body. S3 gives the same headers.
import { builtin } from '../platform/builtin.js'
import { StoreError } from './errors.js'

type Transform = (bytes: Buffer, options?: { maxOutputLength: number }) => Buffer

/** A compression that `Content-Encoding` may name. */
export type Coding = 'gzip' | 'br' | 'deflate' | 'zstd'

const FUNCTIONS = {
  gzip: { pack: 'gzipSync', unpack: 'gunzipSync' },
  br: { pack: 'brotliCompressSync', unpack: 'brotliDecompressSync' },
  deflate: { pack: 'deflateSync', unpack: 'inflateSync' },
  zstd: { pack: 'zstdCompressSync', unpack: 'zstdDecompressSync' },
}

/** The compressions in the order of their use. Other words are passed over, since people put `utf-8` and `none` there. */
export function parseCodings(contentEncoding = ''): Coding[] {
  const names = contentEncoding.split(',').map((name) => name.trim().toLowerCase().replace(/^x-/, ''))
  return names.filter((name): name is Coding => Object.hasOwn(FUNCTIONS, name))
}

/** Undoes the compressions. It throws what `tooLarge` gives, once there are more than `most` bytes. */
export function unpack(packed: Buffer, codings: readonly Coding[], most: number, tooLarge: () => Error): Buffer {
  return codings.reduceRight((bytes, coding) => {
    // Some servers leave out the wrapping that HTTP's `deflate` should have.
    const isRaw = coding === 'deflate' && ((bytes[0] ?? 0) & 0x0f) !== 8
    const undo = zlibFunction(isRaw ? 'inflateRawSync' : FUNCTIONS[coding].unpack, coding)
    try {
      return undo(bytes, { maxOutputLength: Math.min(most, 2 ** 31) })
    } catch (error) {
      if (error instanceof RangeError) throw tooLarge()
      throw new StoreError('the compressed answer is damaged', { transient: true })
    }
  }, packed)
}

export function pack(plain: Buffer, codings: readonly Coding[]): Buffer {
  return codings.reduce((bytes, coding) => zlibFunction(FUNCTIONS[coding].pack, coding)(bytes), plain)
}

/** No text starts with these bytes, so they say more than a label does. */
export function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b
}

/**
 * The `charset` of a content type, unless the bytes are UTF-8: many servers label all text as Latin-1, and text that
 * really is in another encoding is almost never valid UTF-8 too.
 */
export function findCharset(bytes: Buffer, contentType = ''): string | undefined {
  const charset = /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(contentType)?.[1]
  // This one uses ASCII's bytes alone, and switches by escapes.
  const isEscaped = /2022-?jp/i.test(charset ?? '') && bytes.includes(0x1b)
  return charset && (isEscaped || !builtin('node:buffer').isUtf8(bytes)) ? charset : undefined
}

function zlibFunction(name: string, coding: Coding): Transform {
  const found = (builtin('node:zlib') as unknown as Record<string, Transform | undefined>)[name]
  if (found) return found
  throw new StoreError(`the document is compressed with ${coding}, which this runtime lacks`, {
    hint: 'use gzip or br',
  })
}
