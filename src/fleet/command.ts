// What the command needs of a store's history and instances.
export { history, instances, rollback } from './index.js'
