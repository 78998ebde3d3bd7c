import type { Command } from 'commander';
import { examples } from '../examples.js';

export function serveCommand(program: Command): void {
  program
    .command('serve')
    .summary('Run the server')
    .description('Run the server. Its settings are environment variables, which docs/reference/settings.md lists.')
    .option('--local', 'allow deliveries to this machine, and listen on it alone')
    .addHelpText('after', examples('serve --local', 'HOOKLANE_HOST=0.0.0.0 HOOKLANE_PORT=8080 hooklane serve'))
    .action(async ({ local = false }: { local?: boolean }) => {
      const { serve } = await import('../serve.js');
      await serve(local);
    });
}

export function migrateCommand(program: Command): void {
  program
    .command('migrate')
    .summary("Bring the database's schema up to date")
    .description("Bring the database's schema up to date, as serve does when it starts.")
    .option('--json', 'print JSON, for scripts')
    .addHelpText('after', examples('migrate', 'HOOKLANE_DATABASE_URL=postgres://db.example.com/app hooklane migrate'))
    .action(async (flags: { json?: boolean }) => {
      const { migrateDatabase } = await import('../migrate.js');
      const { pluralize, printResult } = await import('../terminal/output.js');
      const ran = await migrateDatabase();
      const done = ran.length > 0 ? `Ran ${pluralize(ran.length, 'migration')}. ` : '';
      await printResult({ ran }, `${done}The database is up to date.`, flags);
    });
}
