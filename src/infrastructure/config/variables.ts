import type { z } from 'zod';
import { closestMatch } from '../../core/json/suggest.js';
import { StartUpError } from '../../core/problems/start-up-error.js';
import { DECLARATIONS, type SettingDeclaration } from './declarations.js';

export type Environment = Readonly<Record<string, string | undefined>>;

type Declared = typeof DECLARATIONS;

export type Variables = {
  [Name in keyof Declared]:
    z.output<Declared[Name]['schema']> | (Declared[Name] extends { default: string } ? never : undefined);
};

const PREFIX = 'HOOKLANE_';
// The command line reads these. They are often set in the shell that starts the server.
const CLIENT_VARIABLES = ['HOOKLANE_URL', 'HOOKLANE_API_KEY', 'HOOKLANE_TENANT'];
// Enough to recognise a value, and still one line of a terminal.
const LONGEST_QUOTE = 80;

/** Each variable on its own, validated and with its default. */
export function readVariables(env: Environment): Variables {
  const entries = Object.entries(DECLARATIONS).map(([name, declared]) => [name, read(name, declared, env[name])]);
  return Object.fromEntries(entries) as Variables;
}

function read(name: string, declared: SettingDeclaration, given = ''): unknown {
  const text = given.trim() === '' ? declared.default : given.trim();
  if (text === undefined) return undefined;
  const { data, error } = declared.schema.safeParse(text);
  const issue = error?.issues[0];
  if (!issue) return data;
  const [index] = issue.path;
  const subject = typeof index === 'number' ? `Item ${index + 1} of ${name}` : name;
  const found = declared.secret ? '' : ` The variable is set to ${quote(text)}.`;
  throw new StartUpError(`${subject} ${issue.message}.${found}`);
}

function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** A warning for each variable that looks like a setting but is none. */
export function unknownSettings(env: Environment): string[] {
  const known = [...Object.keys(DECLARATIONS), ...CLIENT_VARIABLES];
  // The shared prefix would make every name look close to every other.
  const endings = known.map((name) => name.slice(PREFIX.length));
  return Object.keys(env)
    .filter((name) => name.toUpperCase().startsWith(PREFIX) && !known.includes(name) && env[name]?.trim())
    .map((name) => {
      const ending = name.slice(PREFIX.length);
      const meant = closestMatch(ending, endings) ?? endings.find((other) => other.startsWith(`${ending}_`));
      const cure = meant ? `Did you mean ${PREFIX}${meant}?` : 'docs/reference/settings.md lists the settings.';
      return `${name} is not a setting, and is ignored. ${cure}`;
    });
}
