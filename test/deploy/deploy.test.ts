import { readdirSync, readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse, parseAllDocuments } from 'yaml';
import { CombinedMetrics } from '../../src/cli/serving/combined-metrics.js';
import { readSettings, unknownSettings } from '../../src/infrastructure/config/settings.js';
import { succeed } from '../support/api.js';
import type { Server } from '../support/server.js';
import { subscribed } from '../support/subscribed.js';
import { startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

const inRoot = (file: string) => fileURLToPath(new URL(`../../${file}`, import.meta.url));
const read = (file: string) => readFileSync(inRoot(file), 'utf8');
const matches = (text: string, pattern: RegExp) => [...new Set(text.match(pattern))];

const FILES = [
  ...readdirSync(inRoot('deploy'), { recursive: true, encoding: 'utf8' })
    .map((file) => `deploy/${file}`)
    .filter((file) => statSync(inRoot(file)).isFile()),
  ...['reference/metrics', 'guides/operations', 'guides/production', 'guides/redis', 'concepts/security'].map(
    (page) => `docs/${page}.md`,
  ),
];
const everything = FILES.map(read).join('\n');

const compose = parse(read('deploy/compose.yaml'), { merge: true });
const templateOf = (role: string) => parseAllDocuments(read(`deploy/kubernetes/${role}.yaml`))[0].toJS().spec.template;
const podOf = (role: string) => templateOf(role).spec;
const defaults = readSettings({}, { local: false });

test('every setting that is named exists', () => {
  const names = matches(everything, /\bHOOKLANE_[A-Z_]+/g);
  expect(names).toContain('HOOKLANE_ROLE');
  expect(unknownSettings(Object.fromEntries(names.map((name) => [name, 'set'])))).toEqual([]);
});

test.each(['api', 'worker'])("the server accepts Compose's settings for the %s", (role) => {
  const dotEnv: Record<string, string> = {
    POSTGRES_PASSWORD: 'password',
    HOOKLANE_ADMIN_KEY: 'k'.repeat(48),
    HOOKLANE_ENCRYPTION_KEY: Buffer.alloc(32).toString('base64'),
  };
  const env = JSON.stringify(compose.services[role].environment).replace(
    /\$\{(\w+):([?-])([^}]*)}/g,
    (_all, name, kind, fallback) => (kind === '?' ? dotEnv[name] : fallback),
  );
  expect(readSettings(JSON.parse(env), { local: false })).toMatchObject({ role, redisUrl: 'redis://redis' });
});

describe('Prometheus finds the API and the workers', () => {
  const discoveryIn = (file: string) => parse(read(`deploy/prometheus/${file}`)).scrape_configs[0].dns_sd_configs[0];

  test('in Compose', () => {
    const roles = Object.keys(compose.services).filter((name) => compose.services[name].environment?.HOOKLANE_ROLE);
    expect(discoveryIn('compose.yml')).toMatchObject({ names: roles, port: defaults.port });
    expect(compose.services.prometheus.command).toContain('--config.file=/etc/prometheus/compose.yml');
  });

  test.each(['api', 'worker'])('in Kubernetes, with the %s pods', (role) => {
    const { metadata, spec } = parse(read('deploy/kubernetes/metrics.yaml'));
    const { names, port } = discoveryIn('kubernetes.yml');
    expect([names[0].split('.')[0], port, spec.clusterIP]).toEqual([metadata.name, defaults.port, 'None']);
    expect(templateOf(role).metadata.labels).toMatchObject(spec.selector);
    expect(parse(read('deploy/kubernetes/kustomization.yaml')).resources).toContain('metrics.yaml');
  });
});

describe('the time allowed for a stop outlasts a shutdown', () => {
  const requests = Number(/FINISHING_TIME = seconds\((\d+)\)/.exec(read('src/infrastructure/http/fastify.ts'))?.[1]);
  const attempts = defaults.shutdownGraceMs / 1000;
  // For giving up the lease and closing two queues, when neither store answers.
  const closing = 10;
  const [api, worker] = [podOf('api'), podOf('worker')];
  const preStop = Number(api.containers[0].lifecycle.preStop.exec.command[1]);

  test.each([
    ['a Compose API', parseInt(compose.services.api.stop_grace_period), 0],
    ['a Compose worker', parseInt(compose.services.worker.stop_grace_period), attempts],
    ['an API pod', api.terminationGracePeriodSeconds, preStop],
    ['a worker pod', worker.terminationGracePeriodSeconds, attempts],
    ['the systemd unit', Number(/^TimeoutStopSec=(\d+)/m.exec(read('deploy/systemd/hooklane.service'))?.[1]), attempts],
  ])('in %s', (_where, allowed, ownPart) => {
    expect(allowed).toBeGreaterThanOrEqual(requests + ownPart + closing);
  });
});

describe('a running server', () => {
  let server: Server;
  let scrape: string;
  let ids: string[];

  beforeAll(async () => {
    server = await startServer();
    const { tenant, subscription } = await subscribed(server, 200);
    const refusing = await subscribed(server, 500);
    ids = [tenant.id, subscription.id, await tenant.publish({ data: 'a private payload' })];
    await refusing.tenant.publish();
    await Promise.all([subscription.attempts(), refusing.subscription.attempts(), server.get('/nowhere')]);
    const { key } = await succeed(server.post('/v1/keys', { name: 'prometheus', role: 'metrics' }));
    // A stored gauge is left out of a scrape for which the database is slow.
    scrape = await waitFor(async () => {
      const { text } = await server.as(key).get('/metrics');
      const stored = ['outbox_events', 'subscriptions', 'background_job_age_seconds'];
      return stored.every((name) => text.includes(`\nhooklane_${name}{`)) && text;
    });
  });

  const served = (text = scrape) => matches(text, /(?<=^# TYPE )\w+/gm);

  test('has every metric that is named, with those that a supervisor adds', async () => {
    const named = matches(everything, /\b(hooklane|nodejs|process)_[a-z0-9_]*[a-z0-9]\b(?!_)/g)
      .map((name) => name.replace(/_bucket$/, ''))
      .filter((name) => name !== 'hooklane_queue'); // A schema.
    expect(named).toContain('hooklane_attempts_total');
    const added = await new CombinedMetrics(new Set()).text();
    expect([...served(), ...served(added)]).toEqual(expect.arrayContaining(named));
  });

  test('has the labels that alerts select and the dashboard groups by', () => {
    const selected = [...read('deploy/prometheus/alerts.yml').matchAll(/hooklane_\w+\{\w+=(?:"\w+")?/g)].flat();
    const grouped = [...read('deploy/grafana/dashboard.json').matchAll(/by \((\w+)\) \((?:rate\()?(\w+)/g)];
    expect(Math.min(selected.length, grouped.length)).toBeGreaterThan(0);
    for (const start of [...selected, ...grouped.map(([, label, name]) => `${name}{${label}=`)]) {
      expect(scrape).toContain(`\n${start}`);
    }
  });

  test('has no metric that the docs leave out, and none that names a tenant or a subscription', () => {
    const documented = matches(read('docs/reference/metrics.md'), /hooklane_\w+/g);
    expect(documented).toEqual(expect.arrayContaining(served().filter((name) => name.startsWith('hooklane_'))));
    for (const id of ids) expect(scrape).not.toContain(id);
  });

  test('logs an attempt as the docs show, without its payload', async () => {
    const line = await waitFor(() => server.output.split('\n').find((text) => text.includes(ids[2])));
    const shown = JSON.parse(/^\{.*"msg":"Attempt"}$/m.exec(read('docs/reference/metrics.md'))![0]);
    expect(Object.keys(JSON.parse(line))).toEqual(Object.keys(shown));
    expect(server.output).not.toContain('a private payload');
  });

  test.each(['api', 'worker'])('answers the probes of the %s pod without credentials', async (role) => {
    const [{ ports, startupProbe, livenessProbe, readinessProbe }] = podOf(role).containers;
    for (const { httpGet } of [startupProbe, livenessProbe, readinessProbe]) {
      expect(ports).toContainEqual({ name: httpGet.port, containerPort: defaults.port });
      expect((await server.as(undefined).get(httpGet.path)).status).toBe(200);
    }
  });
});
