import { Controller, Get, Inject } from '@nestjs/common'
import { type AppConfig, CONFIG } from './config.module.js'

@Controller('orders')
export class OrdersController {
  @Inject(CONFIG) private readonly config!: AppConfig

  @Get('limits')
  limits(): { pageSize: number; timeout: number } {
    return { pageSize: this.config.get('orders.pageSize'), timeout: this.config.values.orders.timeout }
  }
}
