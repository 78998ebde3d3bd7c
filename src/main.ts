#!/usr/bin/env node
import { serveCommand } from './cli/commands/server.js';
import { runProgram } from './cli/program.js';

// A server would keep the other commands in memory for as long as it runs.
await runProgram(process.argv[2] === 'serve' ? [serveCommand] : (await import('./cli/all-commands.js')).ALL_COMMANDS);
