#!/usr/bin/env node
import { loadConfig, t, toolConventions } from 'varve'

const config = await loadConfig({
  name: 'tidy',
  schema: {
    width: t.int({ default: 80, min: 20, doc: 'The longest line' }),
    quotes: t.enum(['single', 'double'], { default: 'double' }),
    cache: t.path({ optional: true, doc: 'Where to keep results' }),
  },
  sources: toolConventions(),
  argv: process.argv.slice(2),
  exitOnError: true,
})

const [verb, key, value] = config.args
if (config.flags.help) console.log(config.help())
else if (verb === 'set') await config.save({ [key]: value })
else if (verb === 'why') console.log(config.explain(key).origin)
else console.log(JSON.stringify(config))
