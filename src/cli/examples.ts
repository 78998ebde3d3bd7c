/** The end of a command's help. An example that does not name `hooklane` starts with it. */
export function examples(...lines: string[]): string {
  const commands = lines.map((line) => (line.includes('hooklane ') ? line : `hooklane ${line}`));
  return `\nExamples:\n${commands.map((command) => `  $ ${command}`).join('\n')}`;
}
