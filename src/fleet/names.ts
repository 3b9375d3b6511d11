const MOST_NAMES = 3

/** `web-1, web-2 and web-3`, or `web-1, web-2 and 8 more`. Empty for none. */
export function listInstances(instances: readonly { instance: string }[]): string {
  const all = instances.map(({ instance }) => instance)
  const names = all.length > MOST_NAMES ? [...all.slice(0, MOST_NAMES - 1), `${all.length - MOST_NAMES + 1} more`] : all
  return [names.slice(0, -1).join(', '), names.at(-1)].filter(Boolean).join(' and ')
}
