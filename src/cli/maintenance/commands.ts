import type { Command } from 'commander';

const SETTINGS_NOTE = `
Works on the database itself, with the server's settings: HOOKLANE_DATABASE_URL, or else HOOKLANE_DATA_DIR.
See docs/guides/operations.md.`;

/** The commands that work on the database and not through the API. Each loads its code only when it runs. */
export function addMaintenanceCommands(program: Command): void {
  program
    .command('backup')
    .description('Write a snapshot of the database, while the server runs or not')
    .argument('<file>', 'a new file, or - for standard output')
    .addHelpText('after', SETTINGS_NOTE)
    .action(async (file: string) => (await import('./backup.js')).backupCommand(file));

  program
    .command('restore')
    .description('Load a backup into an empty database')
    .argument('<file>', 'the backup, or - for standard input')
    .addHelpText('after', SETTINGS_NOTE)
    .action(async (file: string) => (await import('./restore.js')).restoreCommand(file));

  program
    .command('rotate-encryption-key')
    .description('Re-seal every stored secret under HOOKLANE_ENCRYPTION_KEY, or replace the generated key')
    .addHelpText('after', SETTINGS_NOTE)
    .action(async () => (await import('./rotate-encryption-key.js')).rotateCommand());
}
