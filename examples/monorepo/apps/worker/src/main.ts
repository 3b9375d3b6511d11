import { describeQueue } from '@shop/queue'
import { loadConfigSync } from 'varve'
import definition from './varve.config.js'

const { values } = loadConfigSync(definition, { exitOnError: true })
console.log(`${describeQueue(values.queue)}; logging at ${values.logLevel}`)
