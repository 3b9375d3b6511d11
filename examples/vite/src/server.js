import { createServer } from 'node:http'
import { loadConfigSync, publicScript } from 'varve'
import definition from '../varve.config.js'
import { describeShop } from './shop.js'

const config = loadConfigSync(definition, { exitOnError: true })

createServer((_request, response) => {
  response.setHeader('content-type', 'text/html')
  response.end(`<!doctype html>${publicScript(config)}<h1>${describeShop()}</h1>`)
}).listen(config.values.port, '127.0.0.1')
