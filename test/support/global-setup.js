// JavaScript, because jest loads this file without the resolver that maps `.js` imports to TypeScript.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export default async function startPostgres() {
  const keeper = spawn(process.execPath, [fileURLToPath(new URL('postgres-keeper.js', import.meta.url))], {
    // Out of the reach of Ctrl-C, so that it lives to clean up.
    detached: true,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const ended = once(keeper, 'exit');
  const { value: url } = await createInterface(keeper.stdout)[Symbol.asyncIterator]().next();
  if (!url) throw new Error('PostgreSQL for the tests did not start; the cause is printed above.');
  process.env.TEST_POSTGRES_URL = url;
  globalThis.stopPostgres = async () => {
    keeper.stdin.end();
    await ended;
  };
}
