import type { Command } from 'commander';
import { brandingCommand } from './commands/branding.js';
import { eventTypesCommand } from './commands/event-types.js';
import { erasuresCommand } from './commands/erasures.js';
import { eventsCommand } from './commands/events.js';
import { importCommand } from './commands/import.js';
import { formatsCommand } from './commands/formats.js';
import { keysCommand } from './commands/keys.js';
import { listenCommand } from './commands/listen.js';
import { policyCommand } from './commands/policy.js';
import { portalCommand } from './commands/portal.js';
import { publishCommand } from './commands/publish.js';
import { replayCommand } from './commands/replay.js';
import { searchCommand } from './commands/search.js';
import { migrateCommand, serveCommand } from './commands/server.js';
import { subscriptionsCommand } from './commands/subscriptions.js';
import { tailCommand } from './commands/tail.js';
import { tenantsCommand } from './commands/tenants.js';
import { triggerCommand } from './commands/trigger.js';
import { addMaintenanceCommands } from './maintenance/commands.js';

/** Each adds itself to the program. One that needs the server's code imports it when it runs, so the rest start quickly. */
export const ALL_COMMANDS: ((program: Command) => void)[] = [
  serveCommand,
  migrateCommand,
  publishCommand,
  triggerCommand,
  listenCommand,
  tailCommand,
  portalCommand,
  subscriptionsCommand,
  eventsCommand,
  searchCommand,
  erasuresCommand,
  replayCommand,
  eventTypesCommand,
  formatsCommand,
  tenantsCommand,
  policyCommand,
  keysCommand,
  brandingCommand,
  importCommand,
  addMaintenanceCommands,
];
