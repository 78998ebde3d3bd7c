// Runs the code in the docs, as it is printed, in a Node process of its own.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { formatSchema } from '../../../src/core/formats/format.js';
import { PLACEHOLDER_NAMES } from '../../../src/core/formats/placeholders.js';
import { generateSecret, publicKeyOf, secretFault } from '../../../src/core/signing/keys.js';
import { freePort } from '../../support/free-port.js';
import { waitFor } from '../../support/wait.js';
import { aKey, anEvent, builtIn, FORMAT_NAMES, NOW, render } from './rendering.js';

type Request = ReturnType<typeof render>;

const page = (name: string) => readFileSync(`docs/${name}.md`, 'utf8');
const blocks = (name: string, language: string) =>
  Array.from(page(name).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs')), ([, code]) => code);

/** Calls the function that a snippet exports with each list of arguments. A call that throws gives "threw". */
async function call(snippet: string, calls: unknown[][]) {
  const name = /export function (\w+)/.exec(snippet)![1];
  const script = `${snippet}
    const attempt = (values) => { try { return ${name}(...values); } catch { return 'threw'; } };
    const revive = (_, value) => (value?.type === 'Buffer' ? Buffer.from(value.data) : value);
    console.log(JSON.stringify(JSON.parse(process.argv[1], revive).map(attempt)));`;
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--input-type=module',
    '-e',
    script,
    JSON.stringify(calls),
  ]);
  return JSON.parse(stdout);
}

describe('verifying.md', () => {
  const [receiver, byHand, batches, asymmetric, hex, ...untested] = blocks('guides/verifying', 'js');
  const secret = generateSecret(builtIn('standard'));
  const event = { data: '{"to":"é😊"}' };
  const signed = (name: string, choices: Parameters<typeof render>[1] = {}) =>
    render(name, { event, keys: [aKey(secret)], now: Date.now(), ...choices });
  const tampered = (request: Request) => ({ ...request, body: request.body.replace('evt_1', 'evt_9') });
  const callWith = (snippet: string, requests: Pick<Request, 'body' | 'headers'>[], ...key: unknown[]) =>
    call(
      snippet,
      requests.map(({ body, headers }) => [Buffer.from(body), headers, ...key]),
    );

  test('has no snippet that is not run here', () => {
    expect(untested).toEqual([]);
  });

  test('the receiver takes a delivery and refuses a changed one', async () => {
    const port = await freePort();
    const env = { ...process.env, PORT: String(port), WEBHOOK_SECRET: secret };
    const child = spawn(process.execPath, ['--input-type=module', '-e', receiver], { env });
    const closed = once(child, 'close');
    let output = '';
    child.stdout.on('data', (chunk: Buffer) => (output += chunk.toString()));
    const post = async ({ headers, body }: Request) =>
      (await fetch(`http://127.0.0.1:${port}`, { method: 'POST', headers, body })).status;
    try {
      expect(await waitFor(() => post(tampered(signed('standard'))).catch(() => undefined))).toBe(401);
      expect(await post(signed('standard'))).toBe(200);
      await waitFor(() => output.endsWith('\n'));
      expect(output).toBe('Received email.bounce.hard evt_1\n');
    } finally {
      child.kill();
      await closed;
    }
  });

  test('verifying by hand follows a rotation, and refuses what is changed, stale or unsigned', async () => {
    const good = signed('standard');
    const rotating = signed('standard', { keys: [aKey(generateSecret(builtIn('standard')), 2), aKey(secret)] });
    const stale = signed('standard', { now: Date.now() - 310_000 });
    const requests = [good, rotating, tampered(good), stale, { ...good, headers: {} }];
    expect(await callWith(byHand, requests, secret)).toEqual([true, true, false, false, false]);
  });

  test('batches are read in both encodings', async () => {
    const events = [anEvent(), anEvent({ id: 'evt_2' })];
    const [json, lines] = (['json', 'jsonl'] as const).map((batchEncoding) =>
      signed('standard', { events, batchEncoding }),
    );
    const both = [{ id: 'evt_1' }, { id: 'evt_2' }];
    expect(await callWith(batches, [json, lines, tampered(lines)], secret)).toMatchObject([both, both, 'threw']);
  });

  test('a public key verifies', async () => {
    const format = builtIn('standard-ed25519');
    const keys = [aKey(generateSecret(format))];
    const good = signed('standard-ed25519', { keys });
    const requests = [good, tampered(good), signed('standard-ed25519', { keys, subscriptionId: 'sub_2' })];
    const results = await callWith(asymmetric, requests, 'sub_1', publicKeyOf(format, keys[0].secret));
    expect(results).toMatchObject([{ id: 'evt_1' }, 'threw', 'threw']);
  });

  test('hmac-hex verifies', async () => {
    const good = signed('hmac-hex');
    expect(await callWith(hex, [good, tampered(good), { ...good, headers: {} }], secret)).toEqual([true, false, false]);
  });
});

describe('custom-formats.md', () => {
  const [smallest, definition, subscription] = blocks('reference/custom-formats', 'json').map((json) =>
    JSON.parse(json),
  );

  test("the guide's format sends the very request that the home-made sender did", async () => {
    const format = formatSchema.parse(definition);
    const { secret } = subscription;
    const event = { id: 'evt_1', type: 'order.paid', shop: 'acme', data: { total: 12.5, note: 'é😊' } };
    const [before] = await call(blocks('reference/custom-formats', 'js')[0], [[event, secret, NOW]]);
    const after = render(format, {
      event: { type: event.type, data: JSON.stringify(event.data) },
      keys: [aKey(secret)],
    });

    expect(secretFault(format, secret)).toBeUndefined();
    expect(after.body).toBe(before.body);
    expect(Object.entries(after.headers).sort()).toEqual(
      Object.entries(before.headers)
        .map(([name, value]) => [name.toLowerCase(), value])
        .sort(),
    );
  });

  test('the smallest format signs the standard envelope as hmac-hex does', () => {
    const keys = [aKey('a shared secret')];
    const { headers } = render(formatSchema.parse(smallest), { keys });
    expect(headers['x-signature']).toBe(render('hmac-hex', { keys }).headers['x-webhook-signature']);
  });

  test('lists every placeholder', () => {
    expect(PLACEHOLDER_NAMES.filter((name) => !page('reference/custom-formats').includes(`\`{${name}}\``))).toEqual([]);
  });
});

test('formats.md lists every built-in format', () => {
  expect(FORMAT_NAMES.filter((name) => !page('reference/formats').includes(`\`${name}\``))).toEqual([]);
});
