import type { Settings } from '../config/settings.js';

/** The base of links in emails, portal links and envelopes, with no slash at its end. */
export class PublicUrl {
  private port: number;

  constructor(private readonly settings: Settings) {
    this.port = settings.port;
  }

  get value(): string {
    return this.settings.publicUrl ?? this.local;
  }

  /** Where this process can be reached from its own machine. */
  get local(): string {
    return localUrl(this.settings.host, this.port);
  }

  /** With port 0, the system chooses. */
  listensOn(port: number): void {
    this.port = port;
  }
}

export function localUrl(listensOn: string, port: number | string): string {
  const host = ['0.0.0.0', '::'].includes(listensOn) ? '127.0.0.1' : listensOn;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}
