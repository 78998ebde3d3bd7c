import { z } from 'zod';
import { type EndpointIn, endpointInSchema, headerValuesSchema } from '../../svix/endpoints/endpoint.js';
import { type Transformation, variablesSchema } from '../../svix/endpoints/transformation.js';
import { TRANSFORMATIONS_FORBIDDEN } from './findings.js';
import { idSchema, type ImportRun } from './import-run.js';
import { parseAnswer, SvixError } from './svix-client.js';

const PUBLIC_KEY_PREFIX = 'whpk_';

const endpointSchema = endpointInSchema.omit({ secret: true, headers: true }).extend({ id: idSchema });
const secretSchema = z.object({ key: z.string().min(1) });
const headersSchema = z.object({ headers: headerValuesSchema, sensitive: z.array(z.string()) });
const transformationSchema = z.object({
  code: z.string().nullish(),
  variables: variablesSchema.optional(),
  enabled: z.boolean().nullish(),
});

/** All that Svix's API tells of one endpoint. */
export interface SvixEndpoint {
  id: string;
  settings: EndpointIn;
  /** The shared secret, or only the public half of a key pair. */
  key: string;
  hasKeyPair: boolean;
  /** By names in lower case. */
  headers: Record<string, string>;
  /** The headers whose values Svix keeps to itself. */
  sensitive: string[];
  /** Null if it has none, and undefined if the server does not tell. */
  transformation: (Transformation & { enabled: boolean }) | null | undefined;
}

export async function readEndpoint(run: ImportRun, listPath: string, item: unknown): Promise<SvixEndpoint> {
  const { id, ...settings } = parseAnswer(endpointSchema, item);
  const path = `${listPath}/${encodeURIComponent(id)}`;
  const { key } = await run.svix.get(`${path}/secret`, secretSchema);
  const [{ headers, sensitive }, transformation] = await Promise.all([
    run.svix.get(`${path}/headers`, headersSchema),
    readTransformation(run, `${path}/transformation`),
  ]);
  return {
    id,
    settings,
    key,
    hasKeyPair: key.startsWith(PUBLIC_KEY_PREFIX),
    headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value.trim()])),
    sensitive: sensitive.map((name) => name.toLowerCase()).sort(),
    transformation,
  };
}

export function secretsOf({ settings, key, headers, transformation }: SvixEndpoint): string[] {
  return [settings.url, key, ...Object.values(headers), ...Object.values(transformation?.variables ?? {})];
}

async function readTransformation(run: ImportRun, path: string): Promise<SvixEndpoint['transformation']> {
  try {
    const { code, variables = null, enabled } = await run.svix.get(path, transformationSchema);
    return code ? { code, variables, enabled: enabled ?? false } : null;
  } catch (error) {
    // The open-source server has no such route.
    if (!(error instanceof SvixError && [403, 404, 501].includes(error.status ?? 0))) throw error;
    if (error.status === 403) run.report.note(TRANSFORMATIONS_FORBIDDEN);
    return undefined;
  }
}
