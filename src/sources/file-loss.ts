// A rename puts another file under the name, and Node can carry over only the owner and the mode.
import type { Stats } from 'node:fs'
import { builtin, nodeProcess } from '../platform/builtin.js'

/** What would go wrong if the draft took the target's place, as far as this machine shows it. */
export function findLoss(target: string, draft: string, stats: Stats): string | undefined {
  const losses = [
    stats.nlink > 1 && 'its other hard links keep the old content',
    hasOtherAcl(target, draft, stats) && 'its access control list (ACL) has changed, and with it who may read it',
  ]
  return losses.filter(Boolean).join(', and ') || undefined
}

/** Node cannot read an ACL, but `ls` marks a file that has one. A draft may have inherited one from its folder. */
function hasOtherAcl(target: string, draft: string, { mode }: Stats): boolean {
  // On Linux the group's bits are the ACL's mask, so without them it grants nothing.
  if (nodeProcess.platform === 'win32' || (nodeProcess.platform === 'linux' && (mode & 0o070) === 0)) return false
  if (!/^-\S{9}\+/m.test(ask('/bin/ls', ['-ldn', target, draft]))) return false
  const [before, after] = ask('/usr/bin/getfacl', ['-cnp', target, draft]).split('\n\n')
  return before !== after
}

/** What a tool prints, or nothing where it is missing or this process may not start others. */
function ask(tool: string, args: string[]): string {
  try {
    return (
      builtin('node:child_process').spawnSync(tool, args, { encoding: 'utf8', env: {}, timeout: 2000 }).stdout ?? ''
    )
  } catch {
    return ''
  }
}
