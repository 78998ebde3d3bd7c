import { Problem } from '../../core/problems/problem.js';

/** Svix serves its ingest API under a prefix of its own. */
export const INGEST_PREFIX = '/ingest/api/v1';

/** The parts of Svix's API that Hooklane has nothing for, each with the paths that belong to it. */
const NOT_SERVED: [what: string, paths: RegExp][] = [
  ['Ingest', /^\/ingest\//],
  ['streams', /^\/api\/v1\/(auth\/)?stream/],
  ['connectors', /^\/api\/v1\/connector/],
  ['operational webhooks', /^\/api\/v1\/operational-webhook/],
  ['environment export and import', /^\/api\/v1\/environment/],
  ['usage statistics', /^\/api\/v1\/stats/],
  ['event types from OpenAPI', /^\/api\/v1\/event-type\/import\//],
  ['integrations', /^\/api\/v1\/app\/[^/]+\/integration/],
  ['destinations', /^\/api\/v1\/app\/[^/]+\/destination/],
  ['polling endpoints', /^\/api\/v1\/app\/[^/]+\/(poller|polling-endpoint)/],
  ['endpoint auto-configuration', /^\/api\/v1\/app\/[^/]+\/(endpoint\/[^/]+\/)?auto-?config/],
  ['bulk expunging', /^\/api\/v1\/app\/[^/]+\/msg\/(bulk-expunge|expunge-all-contents)/],
];

/** The answer for a path that has no route: a 501 if Svix has one, and otherwise a 404. */
export function noRoute(method: string, url: string): Problem {
  const [path = ''] = url.split('?');
  const [what] = NOT_SERVED.find(([, paths]) => paths.test(path)) ?? [];
  const guide = 'The guide "Moving from Svix" lists what is served.';
  return what === undefined
    ? new Problem(404, 'route_not_found', `There is no route ${method} ${path}. ${guide}`)
    : new Problem(501, 'not_implemented', `This server does not serve Svix's API for ${what}. ${guide}`);
}
