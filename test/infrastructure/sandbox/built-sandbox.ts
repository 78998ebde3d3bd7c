import type * as Source from '../../../src/infrastructure/sandbox/sandbox.js';

// A worker thread loads its file without jest, so these tests use what `npm test` has just built.
export const SANDBOX_URL = new URL('../../../dist/src/infrastructure/sandbox/sandbox.js', import.meta.url).href;
export const { Sandbox } = (await import(SANDBOX_URL)) as typeof Source;

export const EVENT = { id: 'evt_1', type: 'email.sent', timestamp: 0, labels: { region: 'eu' }, data: '{"n":1}' };

export const ownerOf = (id: string) => ({ tenantId: 'acme', id });

export const sourceOf = (body: string) => `function transform(event) { ${body} }`;
