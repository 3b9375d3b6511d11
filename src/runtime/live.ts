// All that is needed only once a configuration changes or is listened to, and so is read only then.
export { addResource } from './add-resource.js'
export { fork } from './fork.js'
export { close, getStatus, seal } from './lifecycle.js'
export { observe } from './observe.js'
export { mergeOverrides, resetOverrides, setOverride } from './overrides.js'
export { reload } from './reload.js'
