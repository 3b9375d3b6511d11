// A library that knows nothing of Varve.
import { z } from 'zod'

export const queueOptions = z.object({ name: z.string(), retries: z.number().int().min(0).default(3) })

export function describeQueue({ name, retries }: z.infer<typeof queueOptions>): string {
  return `${name}, with ${retries} retries`
}
