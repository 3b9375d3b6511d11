import { loadConfigSync } from 'varve'
import definition from './varve.config.js'

console.log(JSON.stringify(loadConfigSync(definition, { exitOnError: true })))
