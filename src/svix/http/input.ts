import { Query } from '@nestjs/common';
import { z } from 'zod';
import { validate } from '../../infrastructure/http/validation.js';

/** The query string, checked by `schema`. An empty parameter counts as absent, and faults are named `query.…`. */
export function SvixQuery(schema: z.ZodType): ParameterDecorator {
  const wrapped = z.object({ query: schema });
  const transform = (query: Record<string, unknown>): unknown =>
    validate(wrapped, { query: Object.fromEntries(Object.entries(query).filter(([, value]) => value !== '')) }).query;
  return Query({ transform });
}

export function queryFlag(byDefault: boolean): z.ZodType<boolean> {
  return z.stringbool({ error: 'must be true or false' }).default(byDefault);
}
