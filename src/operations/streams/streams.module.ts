import { Module } from '@nestjs/common';
import { AuthModule } from '../../resources/auth/auth.module.js';
import { HistoryModule } from '../history/history.module.js';
import { StreamsController } from './streams.controller.js';
import { StreamsService } from './streams.service.js';

@Module({ imports: [AuthModule, HistoryModule], controllers: [StreamsController], providers: [StreamsService] })
export class StreamsModule {}
