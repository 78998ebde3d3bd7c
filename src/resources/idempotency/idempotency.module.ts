import { Global, Module } from '@nestjs/common';
import { AnswerStore } from '../../infrastructure/http/idempotency.interceptor.js';
import { VaultModule } from '../secrets/vault.module.js';
import { AnswerStoreService } from './answer-store.service.js';

@Global()
@Module({
  imports: [VaultModule],
  providers: [{ provide: AnswerStore, useClass: AnswerStoreService }],
  exports: [AnswerStore],
})
export class IdempotencyModule {}
