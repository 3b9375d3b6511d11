/** What a store knows of its own past, and of the processes that follow it. */
export interface Fleet {
  history?(context: unknown): Promise<unknown>
  instances?(context: unknown): Promise<unknown>
}
