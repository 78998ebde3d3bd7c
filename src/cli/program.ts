import { createRequire } from 'node:module';
import { Command } from 'commander';
import { examples } from './examples.js';
import { userMessageFor } from './failure.js';
import { escapeControls } from './terminal/escape-controls.js';

// From dist/src/cli.
const { version } = createRequire(import.meta.url)('../../../package.json') as { version: string };

/** Runs the command that the arguments name. A failure ends the process with one line on standard error. */
export async function runProgram(commands: ((program: Command) => void)[]): Promise<void> {
  const program = new Command('hooklane')
    .description('Sends webhooks for your applications.')
    .version(version)
    .configureOutput({
      outputError: (text, write) => write(errorLine(text.replace(/^error: /, '').replaceAll('\n', ' '))),
    })
    .addHelpText(
      'after',
      examples('serve --local', 'listen --forward-to 4000', 'publish events.jsonl', 'help publish'),
    );
  for (const addTo of commands) addTo(program);

  // With nobody left to read them, messages are dropped and the work goes on.
  process.stderr.on('error', () => undefined);
  try {
    await program.parseAsync();
  } catch (error) {
    const explanation = userMessageFor(error);
    if (explanation === undefined) throw error;
    process.stderr.write(errorLine(explanation));
    await Promise.all([flushed(process.stdout), flushed(process.stderr)]);
    // Standard input, or a client of a store that is away, could keep the process alive.
    process.exit(process.exitCode ?? 1);
  }
}

const errorLine = (text: string): string => `hooklane: ${escapeControls(text.trim())}\n`;

function flushed(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.once('error', resolve).write('', resolve));
}
