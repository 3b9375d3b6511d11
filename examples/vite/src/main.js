import { describeShop } from './shop.js'

document.body.append(Object.assign(document.createElement('h1'), { textContent: describeShop() }))
