import type { ChildProcess } from 'node:child_process';

interface Closable {
  close: () => void;
}

const isClosable = (value: unknown): value is Closable => typeof (value as Closable | undefined)?.close === 'function';

/**
 * node:cluster hands a process one connection at a time, and holds it open until the process confirms. If the process dies
 * first, nothing ever closes it, and its client waits for ever. Closing one that was confirmed does nothing.
 */
export function closeUnconfirmedConnectionAtEnd(child: ChildProcess): void {
  let lastHanded: Closable | undefined;
  const send = child.send.bind(child) as (...args: unknown[]) => boolean;
  child.send = (...args: unknown[]): boolean => {
    if (isClosable(args[1])) lastHanded = args[1];
    return send(...args);
  };
  child.once('close', () => lastHanded?.close());
}
