import { applyDecorators, Controller } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import { hours } from '../../core/time/duration.js';
import type { Access } from '../../infrastructure/http/access.js';
import { Operation, type OperationOptions } from '../../infrastructure/http/operation.decorator.js';

export const PREFIX = '/api/v1';

// The guard knows the parameters `tenant` and `subscription`, and takes an id or a uid for each.
export const APP = 'app/:tenant';
export const ENDPOINT = `${APP}/endpoint/:subscription`;

// Svix answers a repeated key with the first success for 12 hours, whatever the new body is.
const IDEMPOTENCY = { keptMs: hours(12), anyBody: true };

/** A controller below the prefix. Svix documents these routes, so Hooklane's OpenAPI document leaves them out. */
export function SvixController(path = ''): ClassDecorator {
  return applyDecorators(Controller(`${PREFIX}/${path}`), ApiExcludeController());
}

/** Declares who may call a route. Give it the access of the native route that does the same. */
export function SvixRoute(
  access: Access,
  options: Pick<OperationOptions, 'status' | 'findsTenantItself'> = {},
): MethodDecorator {
  return Operation({ id: '', summary: '', access, idempotency: IDEMPOTENCY, ...options });
}
