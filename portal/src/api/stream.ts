import { useEffect, useState } from 'react';
import { followStream } from '../../../sdk/src/stream.js';
import { transport } from './client.js';
import type { Attempt } from './types.js';

// A few screens. The list of attempts has the rest.
const KEPT = 100;
// A busy endpoint has thousands of attempts a second, which are drawn together.
const DRAW_INTERVAL = 250;

interface Tail {
  /** Newest first. */
  attempts: Attempt[];
  connected: boolean;
  error: Error | null;
}

export function useAttemptTail(tenant: string, id: string, enabled: boolean): Tail {
  const [attempts, setAttempts] = useState<Attempt[]>([]);
  const [connected, setConnected] = useState(false);
  const [error, setError] = useState<Error | null>(null);

  useEffect(() => {
    if (!enabled) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const arrived: Attempt[] = [];
    const timer = setInterval(() => {
      const fresh = arrived.splice(0).slice(-KEPT).reverse();
      if (fresh.length > 0) setAttempts((old) => [...fresh, ...old].slice(0, KEPT));
    }, DRAW_INTERVAL);

    const read = async (): Promise<void> => {
      const onOpen = (): void => {
        setConnected(true);
        setError(null);
      };
      const options = { signal, maxRetries: Infinity, onOpen, onRetry: () => setConnected(false) };
      for await (const attempt of followStream<Attempt>(transport(), 'streamAttempts', {
        path: { tenant, id },
        options,
      })) {
        arrived.push(attempt);
      }
    };
    read().catch((thrown: unknown) => {
      setConnected(false);
      if (!signal.aborted) setError(thrown as Error);
    });
    return () => {
      controller.abort();
      clearInterval(timer);
    };
  }, [tenant, id, enabled]);

  return { attempts, connected, error };
}
