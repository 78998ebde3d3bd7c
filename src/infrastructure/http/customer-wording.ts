import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { map, type Observable } from 'rxjs';
import { rewordAnswer } from '../../core/branding/customer-wording.js';
import type { Principal } from './access.js';

/** Says whether a caller is the customer of a branded product, and so gets our messages in a customer's words. */
export abstract class CustomerWording {
  /** Null is a caller who is not known. */
  abstract appliesTo(caller: Principal | null): boolean;
}

@Injectable()
export class CustomerWordingInterceptor implements NestInterceptor {
  constructor(private readonly wording: CustomerWording) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { principal } = context.getArgByIndex<FastifyRequest>(0);
    if (!this.wording.appliesTo(principal)) return next.handle();
    return next.handle().pipe(map((answer: unknown) => rewordAnswer(answer)));
  }
}
