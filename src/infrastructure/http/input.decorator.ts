import type { IncomingHttpHeaders } from 'node:http';
import { Body, Query } from '@nestjs/common';
import type { z } from 'zod';
import { parseJson } from '../../core/json/parse.js';
import { bodyText } from './body-text.js';
import { validate } from './validation.js';

/** A body as it arrived. It is unpacked and decoded only after the caller has been let in. */
export class RawBody {
  constructor(
    private readonly bytes: Buffer,
    private readonly headers: IncomingHttpHeaders,
  ) {}

  text(): Promise<string> {
    return bodyText(this.bytes, this.headers);
  }
}

/** The `RawBody`, if there is one, for a route that reads the text itself. `schema` only documents it. */
export function TextBody(schema: z.ZodType): ParameterDecorator {
  return Body({ schema });
}

/** The JSON body, checked by `schema`. No body counts as `{}`. Members named in `rawKeys` arrive as `RawJson`. */
export function JsonBody(schema: z.ZodType, rawKeys: string[] = []): ParameterDecorator {
  const keys = new Set(rawKeys);
  const transform = async (body: RawBody | undefined): Promise<unknown> => {
    const text = (await body?.text()) ?? '';
    return validate(schema, text.trim() === '' ? {} : parseJson(text, keys));
  };
  return Body({ schema, pipes: [{ transform }] });
}

/** The query string, checked by `schema`. An empty parameter counts as absent. */
export function QueryString(schema: z.ZodType): ParameterDecorator {
  const transform = (query: Record<string, unknown>): unknown =>
    validate(schema, Object.fromEntries(Object.entries(query).filter(([, value]) => value !== '')));
  return Query({ schema, pipes: [{ transform }] });
}
