// `varve/register`. Node's `import` gets another face of it, which the build writes and which can wait.
import * as preloading from './preload.js'

preloading.preload({ canWait: false })
