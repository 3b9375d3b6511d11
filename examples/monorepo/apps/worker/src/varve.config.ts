import { queueOptions } from '@shop/queue'
import shared from '@shop/settings'
import { extendConfig } from 'varve'

export default extendConfig(shared, {
  name: 'worker',
  cwd: `${import.meta.dirname}/..`,
  schema: { queue: queueOptions },
})
