#!/usr/bin/env node
import { Command } from 'commander';
import { addOperations } from './cli/operations/commands.js';
import { StartUpError } from './problems/start-up-error.js';

const program = new Command('hooklane').description('Sends webhooks for your applications.');

program
  .command('serve')
  .description('Run the server')
  .option('--local', 'allow deliveries to this machine, and listen on it alone')
  .action(async ({ local = false }: { local?: boolean }) => {
    const { serve } = await import('./cli/serve.js');
    await serve(local);
  });

addOperations(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof StartUpError)) throw error;
  console.error(`hooklane: ${error.message}`);
  process.exit(1);
}
