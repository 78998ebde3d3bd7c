/**
 * The API's filter for what is typed into a type box. Plain text matches any part of a type. Patterns and lists are
 * passed on, as are the server's own types, which are listed only when they are named.
 */
export function typeQuery(text: string): { type: string } | { typeContains: string } {
  return /[*,]|^hooklane\./.test(text) ? { type: text } : { typeContains: text };
}
