import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Webhook } from 'standardwebhooks';
import { Api, TenantApi } from '../support/api.js';
import { ADMIN_KEY, cleanEnv } from '../support/server.js';
import { atEnd, startReceiver } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { pack, projectWith, ROOT, run } from './project.js';

const binIn = (project: string) => path.join(project, 'node_modules/.bin/hooklane');

async function serveIn(project: string) {
  const child = spawn(binIn(project), ['serve', '--local'], {
    cwd: project,
    env: { ...cleanEnv(), HOOKLANE_PORT: '0', HOOKLANE_ADMIN_KEY: ADMIN_KEY },
  });
  const closed = once(child, 'close');
  const stop = async () => {
    child.kill();
    return (await closed)[0];
  };
  atEnd(stop);
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text: string) => (output += text));
  const listening = () => /listening on (\S+)\n/.exec(output)?.[1];
  await waitFor(() => listening() ?? child.exitCode !== null, 120_000);
  const url = listening();
  if (!url) throw new Error(`The server ended: ${output}`);
  return { api: new Api(() => url, ADMIN_KEY), stop };
}

/** Fetches a page and each file that it links to, and returns the files' extensions. */
async function filesOf(url: string) {
  const page = await fetch(url);
  expect([page.status, page.headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
  const links = [...(await page.text()).matchAll(/(?:src|href)="(?!data:)(.+?)"/g)].map(
    ([, link]) => new URL(link, url),
  );
  for (const link of links) {
    expect(link.origin).toBe(new URL(url).origin);
    const file = await fetch(link);
    expect([link.pathname, file.status, (await file.text()).length > 0]).toEqual([link.pathname, 200, true]);
  }
  return links.map(({ pathname }) => path.extname(pathname));
}

describe.each([
  ['its tarball', () => pack(ROOT)],
  ['a git URL of HEAD', async () => `git+${pathToFileURL(ROOT).href}#${await run(ROOT, 'git', 'rev-parse', 'HEAD')}`],
])('the server, installed from %s', (_, specOf) => {
  let project: string;
  let server: Awaited<ReturnType<typeof serveIn>>;

  beforeAll(async () => {
    project = await projectWith(await specOf());
    server = await serveIn(project);
  });

  test('carries what is built, and no source or build tool', () => {
    const inside = (folder: string) =>
      readdirSync(path.join(project, 'node_modules', folder)).filter((name) => name !== 'node_modules');
    expect(inside('hooklane')).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
    expect(inside('hooklane/dist')).toEqual(['migrations', 'portal', 'sdk', 'src']);
    expect(inside('')).not.toContain('@swc');
  });

  test('delivers a filtered, transformed and verified webhook, on its embedded database', async () => {
    const [tenant, receiver] = [new TenantApi(server.api, 'default'), await startReceiver()];
    const transform = 'function transform(event) { return { doubled: event.data.n * 2 } }';
    const { secret } = await tenant.subscribe({ url: receiver.url, filter: 'data.n > 1', transform });
    const id = await tenant.publish({ data: { n: 21 } });
    const [{ body, headers }] = await receiver.received();
    expect(new Webhook(secret).verify(body, headers)).toMatchObject({ id, data: { doubled: 42 } });
  });

  test.each(['/', '/docs'])('serves the page %s and its files', async (page) => {
    expect(await filesOf(server.api.url + page)).toEqual(expect.arrayContaining(['.js', '.css']));
  });

  test('stops cleanly', async () => {
    expect(await server.stop()).toBe(0);
  });
});
