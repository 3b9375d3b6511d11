import { isConfigError, messageOf } from '../../report/error.js'
import { maskUrls } from '../../report/mask.js'

/** What went wrong, on one line. */
export function describeFailure(error: unknown): string {
  if (!isConfigError(error)) return maskUrls(messageOf(error))
  return maskUrls(error.issues.map(({ path, message }) => (path ? `${path}: ${message}` : message)).join('; '))
}
