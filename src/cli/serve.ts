import { messageOf } from '../core/problems/message-of.js';
import { readSettings, type Settings, unknownSettings } from '../infrastructure/config/settings.js';
import { startEmbeddedPostgres } from '../infrastructure/embedded-postgres/embedded-postgres.js';
import { PublicUrl } from '../infrastructure/http/public-url.js';
import { Log } from '../infrastructure/observability/log.js';
import { Shutdown } from '../infrastructure/observability/shutdown.js';
import { saveAddress } from './local-server.js';
import { welcomeText } from './welcome.js';

// PostgreSQL's default, which leaves room for maintenance commands, and then all that each further process may open.
const connectionsFor = (processes: number): number => 100 + 35 * (processes - 1);

/** Runs the server until a signal stops it, and then ends the process. */
export async function serve(local: boolean): Promise<never> {
  const settings = readSettings(process.env, { local });
  const { processes, databaseUrl, dataDir } = settings;
  const log = new Log(settings.logLevel);
  const shutdown = new Shutdown().onSignals();
  for (const warning of unknownSettings(process.env)) log.warn(warning);

  // A supervisor never loads the application, and so stays small.
  const { run } = await (processes === 1 ? import('./serving/application.js') : import('./serving/supervisor.js'));
  const tuning = processes === 1 ? {} : { settings: { max_connections: String(connectionsFor(processes)) } };
  const { url, stop } = databaseUrl === undefined ? await startEmbeddedPostgres(dataDir, tuning) : { url: databaseUrl };
  try {
    await run({ settings, log, shutdown, databaseUrl: url, onListening: (port) => announce(settings, port, log) });
  } finally {
    log.flush();
    await stop?.();
  }
  // A client of a store that is away would keep trying to reconnect.
  process.exit(0);
}

async function announce(settings: Settings, port: number, log: Log): Promise<void> {
  const publicUrl = new PublicUrl({ ...settings, port });
  saveServerAddress(settings, publicUrl, log);
  if (settings.local) process.stdout.write(await welcomeText(settings, publicUrl));
  else log.info('Listening', { url: publicUrl.local, role: settings.role });
}

/** Lets the client commands find this server, but makes no data directory for that alone. */
function saveServerAddress(settings: Settings, publicUrl: PublicUrl, log: Log): void {
  const usesDataDir = settings.databaseUrl === undefined || settings.adminKey === undefined;
  if (!usesDataDir || settings.role === 'worker') return;
  try {
    process.once('exit', saveAddress(settings.dataDir, publicUrl.local));
  } catch (error) {
    log.warn(`Commands will need HOOKLANE_URL, because the address could not be saved: ${messageOf(error)}`);
  }
}
