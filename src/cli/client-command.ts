import { type Command, Option } from 'commander';
import { closestMatch } from '../core/json/suggest.js';
import { type Connection, type ConnectionFlags, connect } from './connection.js';
import { examples } from './examples.js';
import { CommandError } from './failure.js';

/** A connection, and what the user asked of one command. */
export type CommandContext<Flags = object> = Connection & { flags: Flags & ConnectionFlags & { json?: boolean } };

interface ClientCommand<Flags> {
  /** The name and the arguments, such as `get <id>`. */
  usage: string;
  summary: string;
  description?: string;
  options?: Option[];
  examples: string[];
  /** For a command that takes no `--tenant`. */
  spansTenants?: boolean;
  isDefault?: boolean;
  run: (context: CommandContext<Flags>, ...operands: string[]) => Promise<void>;
}

/** Adds a command that calls a server, with the options that all of those share. */
export function addClientCommand<Flags = object>(parent: Command, definition: ClientCommand<Flags>): void {
  const { usage, summary, description, options = [], spansTenants, isDefault } = definition;
  const command = parent.command(usage, { isDefault }).summary(summary);
  command.description(description ? `${summary}. ${description}` : summary);
  for (const option of options) command.addOption(option);
  command.option('--json', 'print JSON, for scripts');
  command.optionsGroup('Connection:');
  if (!spansTenants) command.option('-t, --tenant <id>', 'the tenant (default: HOOKLANE_TENANT, or "default")');
  command
    .option('--server <url>', "the server's address (default: HOOKLANE_URL, or the local server)")
    .option('--api-key <key>', "the key (default: HOOKLANE_API_KEY, or the local server's admin key)")
    .addHelpText('after', examples(...definition.examples))
    .allowExcessArguments(isDefault ?? false)
    .action(async () => {
      // A group hands its default command any word that it does not know.
      if (isDefault && command.args[0] !== undefined) throw unknownCommand(parent, command.args[0]);
      const flags = command.opts<CommandContext<Flags>['flags']>();
      for (const name of [...command.args, flags.tenant]) refuseNonName(name);
      await definition.run({ ...connect(flags), flags }, ...command.args);
    });
}

/** A command that only holds others, such as `keys`. */
export function addGroup(program: Command, name: string, summary: string, ...lines: string[]): Command {
  return program
    .command(name)
    .description(summary)
    .addHelpText('after', examples(...lines));
}

export function option(flags: string, description: string): Option {
  return new Option(flags, description);
}

function unknownCommand(group: Command, word: string): CommandError {
  const names = group.commands.map((command) => command.name());
  const meant = closestMatch(word, names);
  const cure = meant ? `Did you mean "${meant}"?` : `It has ${names.join(', ')}.`;
  return new CommandError(`"${group.name()}" has no command "${word}". ${cure}`);
}

/** In a URL, each of these would name another resource. */
function refuseNonName(text: string | undefined): void {
  if (text === '') throw new CommandError('An argument is empty. Check that the variables in the command are set.');
  if (text === '.' || text === '..') throw new CommandError(`"${text}" is not an id, a name or a file.`);
}
