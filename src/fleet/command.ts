// What the command needs of history and reports.
export { chooseSource, openFleet } from './choose.js'
export { type Answer, type ConfirmRequest, chooseReporting, saveAndConfirm, type Verdict } from './confirm.js'
export { readHistory, rollBack } from './history.js'
export { toInstance } from './index.js'
export { listInstances } from './names.js'
export { type Roster, waitForNewest } from './wait.js'
