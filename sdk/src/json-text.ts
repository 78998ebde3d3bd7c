// Finds the parts of a JSON text without parsing them. The text must be valid.

/** The index after the string that opens at `start`. */
export function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '"') return at + 1;
  }
  return text.length;
}

/** The texts between the brackets, commas and colons at the top level of an array or an object. */
export function partsOf(text: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  const cut = (end: number): void => {
    const part = text.slice(start, end).trim();
    if (part) parts.push(part);
    start = end + 1;
  };
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') at = endOfString(text, at) - 1;
    else if ((character === '{' || character === '[') && depth++ === 0) start = at + 1;
    else if ((character === '}' || character === ']') && --depth === 0) cut(at);
    else if ((character === ',' || character === ':') && depth === 1) cut(at);
  }
  return parts;
}

/** The text of each member of an object, by name. Empty for any other value. */
export function membersOf(text: string): Map<string, string> {
  const members = new Map<string, string>();
  const parts = text.trimStart().startsWith('{') ? partsOf(text) : [];
  for (let index = 0; index < parts.length; index += 2) {
    const [name = '""', value = 'null'] = parts.slice(index, index + 2);
    members.set(JSON.parse(name) as string, value);
  }
  return members;
}
