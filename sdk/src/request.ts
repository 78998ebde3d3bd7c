import type { operations } from './api.generated.js';
import type { CallOptions } from './options.js';
import type { RawShape } from './read-response.js';

export type OperationId = keyof operations;

export interface Route {
  method: string;
  path: string;
  raw?: RawShape;
}

type JsonIn<Holder> = Holder extends { content: { 'application/json': infer Json } } ? Json : undefined;
type Responses<Id extends OperationId> = operations[Id]['responses'];
type Parameters<Id extends OperationId> = NonNullable<operations[Id]['parameters']['query']>;

export type ResponseOf<Id extends OperationId> = JsonIn<Responses<Id>[keyof Responses<Id> & (200 | 201 | 202 | 204)]>;

export type Query<Id extends OperationId> = {
  [Name in keyof Parameters<Id>]?: Parameters<Id>[Name] | (Name extends 'since' | 'until' ? Date : never) | undefined;
};

export interface Call {
  /** Without a `tenant`, the call's or the client's is used. */
  path?: Record<string, string>;
  query?: object | undefined;
  body?: unknown;
  headers?: Record<string, string | undefined>;
  options: CallOptions | undefined;
  /** For a POST that needs no key to be repeated, or brings its own. Any other POST is given a key. */
  repeatable?: boolean;
  defaultTimeoutMs?: number;
}

export function baseUrlOf(url: string | URL): string {
  const parsed = URL.canParse(String(url)) ? new URL(url) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password) {
    throw new TypeError('url must be an http or https URL without credentials, such as http://127.0.0.1:7420.');
  }
  return parsed.origin + parsed.pathname.replace(/\/$/, '');
}

export function fillPath(template: string, values: Record<string, unknown>): string {
  return template.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = values[name];
    // Each of these would make the URL of another resource.
    if (typeof value !== 'string' || ['', '.', '..'].includes(value)) {
      throw new TypeError(`${name} must be a string other than "", "." and "..", but is ${JSON.stringify(value)}.`);
    }
    return encodeURIComponent(value);
  });
}

export function queryString(query: object = {}): string {
  const search = new URLSearchParams();
  for (const [name, given] of Object.entries(query)) {
    for (const value of [given].flat() as (Date | string | number | boolean | null | undefined)[]) {
      if (value === undefined || value === null) continue;
      search.append(name, value instanceof Date ? value.toISOString() : String(value));
    }
  }
  const text = search.toString();
  return text && `?${text}`;
}

/** fetch writes each character of a header as one byte, and the server reads those bytes as UTF-8. */
export function headerValue(name: string, text: string): string {
  if (/[\0\r\n]/.test(text)) throw new TypeError(`${name} must not hold a line break or a NUL character.`);
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}
