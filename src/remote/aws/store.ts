import type { GetParametersByPathCommandOutput } from '@aws-sdk/client-ssm'
import { builtin } from '../../platform/builtin.js'
import type { SourceContext } from '../../sources/source.js'
import { isEqual } from '../../tree/diff.js'
import { requireText, StoreError, sizeFailure } from '../errors.js'
import type { Call, Store } from '../store.js'
import type { AwsClient, ParameterStoreOptions } from './index.js'
import { type Parameter, toLayer } from './layout.js'
import { importSsm, send } from './sdk.js'

export function openParameterStore(
  client: AwsClient,
  source: string,
  options: ParameterStoreOptions,
  context: SourceContext,
): Store<Parameter[]> {
  requireText(options?.path, 'path', '/shop/production')
  if (!options.path.startsWith('/')) throw new StoreError('the option path must start with /')
  const Path = options.path.replace(/(.)\/$/, '$1')
  const origin = { source }
  const layout = { ...options, source, prefix: Path === '/' ? Path : `${Path}/` }
  let reads = 0

  const list = async (call: Call): Promise<Parameter[]> => {
    const { GetParametersByPathCommand } = await importSsm(client)
    const parameters: Parameter[] = []
    let size = 0
    let NextToken: string | undefined
    // A page may be empty and still have a next one.
    do {
      const command = new GetParametersByPathCommand({ Path, Recursive: true, WithDecryption: true, NextToken })
      const page = await send<GetParametersByPathCommandOutput>(client, command, 'ssm:GetParametersByPath', call)
      if (!page.Parameters)
        throw new StoreError('the answer holds no parameters', { hint: "check the client's endpoint" })
      for (const { Name: name = '', Value: text = '', Type: type, Version, LastModifiedDate } of page.Parameters) {
        // The version starts again at 1 when a parameter is deleted and made anew.
        parameters.push({ name, text, type, stamp: `${name} ${Version} ${Number(LastModifiedDate)}` })
        size += name.length + text.length
      }
      if (size > context.limits.size) throw sizeFailure(context.limits, origin)
      NextToken = page.NextToken
    } while (NextToken)
    // AWS promises no order.
    return parameters.sort((one, other) => (one.name < other.name ? -1 : 1))
  }

  return {
    origin,
    // Each poll is a request for every ten parameters, and AWS limits the account as a whole.
    poll: 60_000,
    async read(known, call) {
      const sequence = ++reads
      const content = await list(call)
      if (known && isEqual(known.content, content)) return { ...known, sequence }
      const stamps = content.map(({ stamp }) => stamp).join('\n')
      const state = builtin('node:crypto').createHash('sha256').update(stamps).digest('hex').slice(0, 12)
      return { sequence, content, revision: state, state }
    },
    layerOf: (parameters) => toLayer(parameters, layout, context),
    blank: () => ({ values: {} }),
    prepare: () => undefined,
  }
}
