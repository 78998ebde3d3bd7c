// Svix runs `handler(webhook)`, and Hooklane `transform(event)`. A transformation is stored as a transform that holds
// the handler's code and calls it, in a form from which the code and its variables can be read back.

import { z } from 'zod';

export const variablesSchema = z.record(z.string(), z.string()).nullable();

export interface Transformation {
  code: string;
  variables: Record<string, string> | null;
}

// The code starts on the first line, so that an error names the line as its author counts it.
const BEFORE_CODE = 'const svixHandler = (() => { ';
const BEFORE_VARIABLES = '\nreturn handler; })();\nconst svixVariables = ';
const AFTER_VARIABLES = `;

function transform(event) {
  const given = { payload: event.data, eventType: event.type, url: '', method: 'POST', env: svixVariables ?? {} };
  const webhook = svixHandler(given);
  if (!webhook) throw new Error('handler must return the webhook');
  if (webhook.cancel) return null;
  if ((webhook.url ?? '') !== '' || (webhook.method ?? 'POST') !== 'POST' || Object.keys(webhook.headers ?? {}).length) {
    throw new Error('handler may change the payload or cancel, and not the url, method or headers');
  }
  return webhook.payload ?? undefined;
}
`;

export function transformOf({ code, variables }: Transformation): string {
  return BEFORE_CODE + code + BEFORE_VARIABLES + JSON.stringify(variables) + AFTER_VARIABLES;
}

/** A transform that was written or edited in Hooklane is shown whole, as the code. */
export function transformationOf(transform: string): Transformation {
  const whole = { code: transform, variables: null };
  const end = transform.lastIndexOf(BEFORE_VARIABLES);
  if (!transform.startsWith(BEFORE_CODE) || !transform.endsWith(AFTER_VARIABLES) || end === -1) return whole;
  const variables = readVariables(transform.slice(end + BEFORE_VARIABLES.length, -AFTER_VARIABLES.length));
  return variables === undefined ? whole : { code: transform.slice(BEFORE_CODE.length, end), variables };
}

function readVariables(json: string): Transformation['variables'] | undefined {
  try {
    return variablesSchema.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}
