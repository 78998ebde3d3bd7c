import { createParamDecorator, type ExecutionContext, Injectable, type PipeTransform } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { eventIdOf } from './external-ids.js';

interface NamedEvent {
  tenant: TenantScope;
  name: string;
}

const NamedEventParam = createParamDecorator((parameter: string, context: ExecutionContext) => {
  const { tenant, params } = context.switchToHttp().getRequest<FastifyRequest<{ Params: Record<string, string> }>>();
  return { tenant, name: params[parameter] };
});

@Injectable()
class EventIdPipe implements PipeTransform<NamedEvent, Promise<string>> {
  constructor(private readonly database: Database) {}

  transform({ tenant, name }: NamedEvent): Promise<string> {
    return eventIdOf(this.database, tenant, name);
  }
}

/** The id of the event that a path parameter names, by its id or by its `externalId`. */
export function EventIdParam(parameter: string): ParameterDecorator {
  return NamedEventParam(parameter, EventIdPipe);
}
