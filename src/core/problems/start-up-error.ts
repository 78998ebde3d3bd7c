/** Ends the process with its message as one line, and no stack trace. The message names the cause and the cure. */
export class StartUpError extends Error {}
