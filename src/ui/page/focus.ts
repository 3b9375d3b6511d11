const FOCUSABLE = 'input:enabled, select:enabled, textarea:enabled, button:enabled, a'
let latest = 0

/** Moves the focus to an element, or into it, once it has been drawn. A long page is drawn bit by bit. */
export function focusSoon(id: string, block: ScrollLogicalPosition = 'nearest'): void {
  const mine = ++latest
  const attempt = (tries: number) => {
    const element = document.getElementById(id)
    if (mine !== latest || tries === 0) return
    if (!element) return void setTimeout(attempt, 20, tries - 1)
    const inner = ['[aria-invalid]:enabled', ':checked:is(input)', FOCUSABLE].map((kind) =>
      element.querySelector<HTMLElement>(kind),
    )
    const target = inner.find(Boolean) ?? element
    target.focus({ preventScroll: true })
    target.scrollIntoView({ block })
  }
  setTimeout(attempt, 0, 200)
}

let click: Promise<unknown> | undefined
addEventListener('pointerdown', () => {
  click = new Promise((resolve) => {
    for (const end of ['pointerup', 'pointercancel']) addEventListener(end, () => setTimeout(resolve), { once: true })
  })
})

/** Waits for a click that has begun. A message that appeared meanwhile would push its button from under the pointer. */
export function afterClick(): Promise<unknown> | undefined {
  return click
}
