import type { Verb } from '../verb.js'
import { check } from './check.js'
import { decrypt } from './decrypt.js'
import { diff } from './diff.js'
import { encrypt } from './encrypt.js'
import { explain } from './explain.js'
import { generate } from './generate.js'
import { get } from './get.js'
import { history } from './history.js'
import { init } from './init.js'
import { instances } from './instances.js'
import { keygen } from './keygen.js'
import { print } from './print.js'
import { rollback } from './rollback.js'
import { rotate } from './rotate.js'
import { run } from './run.js'
import { set } from './set.js'
import { ui } from './ui.js'
import { unset } from './unset.js'

/** In the order of the help. */
export const verbs: Verb[] = [
  // Looking
  print,
  get,
  explain,
  check,
  diff,
  // Changing and running
  set,
  unset,
  run,
  ui,
  // Fleets
  history,
  rollback,
  instances,
  // Setting up
  init,
  generate,
  // Secrets
  keygen,
  encrypt,
  decrypt,
  rotate,
]
