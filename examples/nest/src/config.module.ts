import { Global, Module } from '@nestjs/common'
import { type Config, type Infer, loadConfig } from 'varve'
import definition from './varve.config.js'

export const CONFIG = Symbol('config')
export type AppConfig = Config<Infer<typeof definition>>

const provider = { provide: CONFIG, useFactory: () => loadConfig(definition, { exitOnError: true }) }

@Global()
@Module({ providers: [provider], exports: [CONFIG] })
export class ConfigModule {}
