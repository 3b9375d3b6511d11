import { Module } from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { type AppConfig, CONFIG, ConfigModule } from './config.module.js'
import { OrdersController } from './orders.controller.js'

@Module({ imports: [ConfigModule], controllers: [OrdersController] })
class AppModule {}

const app = await NestFactory.create(AppModule)
await app.listen(app.get<AppConfig>(CONFIG).values.port, '127.0.0.1')
