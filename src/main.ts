#!/usr/bin/env node
import { brandingCommand } from './cli/commands/branding.js';
import { eventTypesCommand } from './cli/commands/event-types.js';
import { erasuresCommand } from './cli/commands/erasures.js';
import { eventsCommand } from './cli/commands/events.js';
import { importCommand } from './cli/commands/import.js';
import { formatsCommand } from './cli/commands/formats.js';
import { keysCommand } from './cli/commands/keys.js';
import { listenCommand } from './cli/commands/listen.js';
import { policyCommand } from './cli/commands/policy.js';
import { portalCommand } from './cli/commands/portal.js';
import { publishCommand } from './cli/commands/publish.js';
import { replayCommand } from './cli/commands/replay.js';
import { searchCommand } from './cli/commands/search.js';
import { migrateCommand, serveCommand } from './cli/commands/server.js';
import { subscriptionsCommand } from './cli/commands/subscriptions.js';
import { tailCommand } from './cli/commands/tail.js';
import { tenantsCommand } from './cli/commands/tenants.js';
import { triggerCommand } from './cli/commands/trigger.js';
import { addMaintenanceCommands } from './cli/maintenance/commands.js';
import { runProgram } from './cli/program.js';

// Each adds itself to the program. One that needs the server's code imports it when it runs, so the rest start quickly.
await runProgram([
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
]);
