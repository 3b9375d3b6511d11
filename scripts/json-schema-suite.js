// Runs the JSON Schema Test Suite through Varve and through its validator alone, with defaults and conversion off.
// Fails if Varve gets a case wrong that the validator gets right.
//
//   node scripts/json-schema-suite.js CORPUS [--verbose]
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { Validator } from '@cfworker/json-schema'
import { jsonSchema } from 'varve'

const DRAFTS = {
  draft7: { name: '7', uri: 'http://json-schema.org/draft-07/schema#' },
  'draft2020-12': { name: '2020-12', uri: 'https://json-schema.org/draft/2020-12/schema' },
}

const suite = join(process.argv[2] ?? '', 'formats/json-schema')
if (!process.argv[2] || !existsSync(suite)) {
  console.error('Usage: node scripts/json-schema-suite.js CORPUS, where CORPUS holds formats/json-schema')
  process.exit(2)
}

const read = (...path) => JSON.parse(readFileSync(join(suite, ...path), 'utf8'))
const jsonFilesIn = (...path) =>
  readdirSync(join(suite, ...path), { recursive: true }).filter((file) => file.endsWith('.json'))
// The suite's name for its remotes. They are handed over as documents; nothing is fetched.
const refs = Object.fromEntries(
  jsonFilesIn('remotes').map((file) => [`http://localhost:1234/${file.replaceAll(sep, '/')}`, read('remotes', file)]),
)

for (const [folder, draft] of Object.entries(DRAFTS)) {
  const count = { cases: 0, varve: 0, alone: 0 }
  for (const file of jsonFilesIn('tests', folder)) {
    for (const { description, schema, tests } of read('tests', folder, file)) {
      const judges = {
        varve: attempt(() => varveFor(schema, draft)),
        alone: attempt(() => validatorFor(schema, draft)),
      }
      for (const test of tests) {
        const [varve, alone] = [judges.varve, judges.alone].map(
          (judge) => attempt(() => judge(test.data)) === test.valid,
        )
        count.cases++
        count.varve += varve
        count.alone += alone
        if (alone && !varve) process.exitCode = 1
        if (!varve && (alone || process.argv.includes('--verbose')))
          console.log(`${alone ? 'FAILED' : 'both fail'} ${folder}/${file}: ${description}: ${test.description}`)
      }
    }
  }
  console.log(`${folder}: Varve passes ${count.varve} of ${count.cases} cases; the validator alone, ${count.alone}`)
}

function varveFor(schema, draft) {
  const document = typeof schema === 'object' ? { $schema: draft.uri, ...schema } : schema
  // The cases are not all objects, so they cannot go through a load.
  const compiled = jsonSchema(document, { refs })['~varve']({ cwd: suite })
  return (data) => compiled.problemsOf(data).length === 0
}

function validatorFor(schema, draft) {
  const validator = new Validator(structuredClone(schema), draft.name)
  for (const [uri, remote] of Object.entries(refs)) attempt(() => validator.addSchema(structuredClone(remote), uri))
  return (data) => validator.validate(data).valid
}

function attempt(action) {
  try {
    return action()
  } catch {
    return undefined
  }
}
