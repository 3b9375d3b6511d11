import { getConfig } from '../settings'
import { Banner } from './banner'

export default async function Page() {
  const config = await getConfig()
  return (
    <main>
      <Banner />
      <p id="pool">{config.get('db.poolSize')}</p>
    </main>
  )
}
