import { StoreError } from './errors.js'

/** A body, as one request gave it. */
export interface Answer {
  bytes: Buffer
  /** It had a length or came in chunks. Otherwise it ended with the connection, just as one that was cut off does. */
  isFramed: boolean
}

const MOST_READS = 3

/** Reads until a body is known to be whole: it is framed, or it repeats the `previous` one. Other results pass as they are. */
export async function readConfirmed<Result extends Answer | 'absent'>(
  read: () => Promise<Result>,
  previous: Buffer | undefined,
): Promise<Result> {
  for (let reads = 0, last = previous; reads < MOST_READS; reads++) {
    const answer = await read()
    if (answer === 'absent' || answer.isFramed || last?.equals(answer.bytes)) return answer
    last = answer.bytes
  }
  throw new StoreError('the answer has no length, and differs each time, so it may have been cut off', {
    transient: true,
    hint: 'have the server send Content-Length',
  })
}
