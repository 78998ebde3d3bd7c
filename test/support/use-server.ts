import { createDatabase } from './postgres.js';
import { type Answer, Receiver } from './receiver.js';
import { type Env, Server } from './server.js';

const cleanUps: (() => Promise<unknown>)[] = [];

// Newest first, so that a server goes before its database.
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

/** Runs when the file's tests are done. */
export function atEnd(cleanUp: () => Promise<unknown>) {
  cleanUps.push(cleanUp);
}

/** Starts a server on a new database. Pass another server's `env` to start a second process beside it. */
export async function startServer(env: Env = {}) {
  let url = env.HOOKLANE_DATABASE_URL;
  if (url === undefined) {
    const database = await createDatabase();
    atEnd(() => database.drop());
    url = database.url;
  }
  const server = new Server({ ...env, HOOKLANE_DATABASE_URL: url });
  atEnd(async () => {
    await server.stop('SIGKILL');
    const errors = server.output.split('\n').filter((line) => line.includes('"level":"error"'));
    if (errors.length > 0) console.error(`The server logged errors:\n${errors.slice(0, 5).join('\n')}`);
  });
  return server.start();
}

export async function startReceiver(answer?: Answer) {
  const receiver = await new Receiver(answer).listen();
  atEnd(() => receiver.close());
  return receiver;
}
