const SHAPES = {
  layers: 'M3 6c4-3 7 3 11 1s5-1 7-1M3 12c4-3 7 3 11 1s5-1 7-1M3 18c4-3 7 3 11 1s5-1 7-1',
  search: 'M4 11a7 7 0 1 0 14 0a7 7 0 1 0-14 0M16 16l4.5 4.5',
  lock: 'M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3',
  restart: 'M19.5 13a7.5 7.5 0 1 1-2.2-6.3L20 9M20 4v5h-5',
  alert: 'M12 4l9 16H3zM12 10v4M12 17v.1',
  check: 'M5 12.5l4.5 4.5L19 7.5',
  up: 'M6 15l6-6 6 6',
  down: 'M6 9l6 6 6-6',
  close: 'M6 6l12 12M18 6L6 18',
  menu: 'M4 6h16M4 12h16M4 18h16',
  filter: 'M4 5h16l-6 7.5V19l-4-2v-4.5z',
  eye: 'M2.5 12c4-8.5 15-8.5 19 0c-4 8.5-15 8.5-19 0M9.5 12a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0',
  out: 'M8 16L17 7M9 7h8v8',
  plus: 'M12 5v14M5 12h14',
}

export type IconName = keyof typeof SHAPES

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={SHAPES[name]} />
    </svg>
  )
}
