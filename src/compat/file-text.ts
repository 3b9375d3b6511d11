// Files are read as the originals read them. Those replace bytes that are not UTF-8 in silence, and these warn of it.
const fs = process.getBuiltinModule('node:fs')

export function readTextSync(file: string): string {
  return warnIfMisread(fs.readFileSync(file, 'utf8'), file)
}

export async function readText(file: string): Promise<string> {
  return warnIfMisread(await fs.promises.readFile(file, 'utf8'), file)
}

function warnIfMisread(text: string, file: string): string {
  // A file may hold the replacement character itself, and only a regular one can be read again to tell.
  const isSuspect = text.includes('\uFFFD') && typeof file === 'string' && fs.statSync(file).isFile()
  if (isSuspect && !process.getBuiltinModule('node:buffer').isUtf8(fs.readFileSync(file)))
    process.emitWarning(`${file} is not valid UTF-8, so some of its text is misread. Save it as UTF-8`, 'ConfigWarning')
  return text
}
