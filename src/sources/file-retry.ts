// Windows, and its shares on any system, refuse to replace a file while a virus scanner, an indexer or a reader has
// it open. That passes within moments.

const HELD = ['EPERM', 'EACCES', 'EBUSY']
/** In milliseconds. Together they stay well below the time after which another writer breaks the lock. */
const DELAYS = [5, 10, 20, 40, 80, 160, 320, 400, 400, 400, 400]

/** Calls `action` until the system no longer refuses it, for about two seconds. */
export async function retryWhileHeld<T>(action: () => T): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return action()
    } catch (error) {
      const delay = delayOrThrow(error, attempt)
      await new Promise((resolve) => setTimeout(resolve, delay))
    }
  }
}

export function retryWhileHeldSync<T>(action: () => T): T {
  for (let attempt = 0; ; attempt++) {
    try {
      return action()
    } catch (error) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, delayOrThrow(error, attempt))
    }
  }
}

function delayOrThrow(error: unknown, attempt: number): number {
  const delay = DELAYS[attempt]
  if (delay === undefined || !HELD.includes((error as NodeJS.ErrnoException).code ?? '')) throw error
  return delay
}
