import { applyDecorators, HttpCode, SetMetadata, UseInterceptors } from '@nestjs/common';
import { ApiExtension, ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { z } from 'zod';
import type { Access } from './access.js';
import { CustomerWordingInterceptor } from './customer-wording.js';
import {
  DEFAULT_IDEMPOTENCY,
  IDEMPOTENCY,
  IdempotencyInterceptor,
  type IdempotencyOptions,
} from './idempotency.interceptor.js';
import { RequestQueriesInterceptor } from './request-queries.interceptor.js';

export const OPERATION = Symbol('operation');

// A publish makes only look-ups. Health checks and scrapes are the server's own work.
const WITHOUT_A_SHARE: Access[] = ['publish', 'public', 'metrics'];

export interface OperationOptions {
  /** The OpenAPI operation id. */
  id: string;
  summary: string;
  description?: string;
  access: Access;
  /** 200 unless given. */
  status?: number;
  returns?: z.ZodType;
  /** The media type of an answer that is not JSON. */
  produces?: string;
  /** The guard answers 404 for a tenant that does not exist, unless the route looks for itself. */
  findsTenantItself?: boolean;
  /** How a POST treats an Idempotency-Key. A publish has keys of its own, and ignores this. */
  idempotency?: IdempotencyOptions | false;
}

/** Declares who may call a route, and documents it. The guard refuses a route that lacks it. */
export function Operation(options: OperationOptions): MethodDecorator {
  const { id, summary, description, access, status = 200, returns, produces } = options;
  const hasShare = !WITHOUT_A_SHARE.includes(access);
  const idempotency = hasShare && (options.idempotency ?? DEFAULT_IDEMPOTENCY);
  return applyDecorators(
    SetMetadata(OPERATION, options),
    ...(hasShare ? [UseInterceptors(RequestQueriesInterceptor)] : []),
    ...(idempotency
      ? [
          SetMetadata(IDEMPOTENCY, idempotency),
          UseInterceptors(IdempotencyInterceptor),
          ApiExtension('x-idempotent', true),
        ]
      : []),
    // Innermost, because the answer to a request with an Idempotency-Key is text from there on.
    ...(hasShare ? [UseInterceptors(CustomerWordingInterceptor)] : []),
    HttpCode(status),
    ApiOperation({ operationId: id, summary, description, security: access === 'public' ? [] : [{ bearer: [] }] }),
    ApiExtension('x-access', access),
    ApiResponse({
      status,
      description: 'Success',
      ...(returns && { standardSchema: returns }),
      ...(produces && { content: { [produces]: { schema: { type: 'string' } } } }),
    }),
  );
}
