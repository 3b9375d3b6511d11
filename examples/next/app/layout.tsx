import type { ReactNode } from 'react'
import { publicScript } from 'varve'
import { getConfig } from '../settings'

export default async function Layout({ children }: { children: ReactNode }) {
  const __html = publicScript(await getConfig())
  return (
    <html lang="en">
      <body>
        <div hidden dangerouslySetInnerHTML={{ __html }} />
        {children}
      </body>
    </html>
  )
}
