import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { ADMIN_KEY } from '../support/server.js';
import { atEnd } from '../support/use-server.js';

/** What version 1 calls the methods that version 2 renamed. */
const NAMES_IN_VERSION_1: Record<string, string | undefined> = {
  'application.upsert': 'application.update',
  'endpoint.upsert': 'endpoint.update',
  'endpoint.setHeaders': 'endpoint.updateHeaders',
  'endpoint.transformation.get': 'endpoint.transformationGet',
  'endpoint.transformation.patch': 'endpoint.patchTransformation',
  'eventType.upsert': 'eventType.update',
};

/**
 * One of Svix's SDKs, in a process of its own language. For each line of JSON, `{token, call, args}`, the process makes
 * the SDK's own types of the arguments and calls the method. It answers `{result}`, with what the SDK made of the
 * response, or `{error, status}`.
 */
export class SvixSdk {
  private readonly answers: AsyncIterator<string, undefined>;
  private readonly closed: Promise<unknown>;
  private errors = '';

  constructor(
    private readonly process: ChildProcessWithoutNullStreams,
    readonly version: 1 | 2,
  ) {
    this.answers = createInterface(process.stdout)[Symbol.asyncIterator]();
    this.closed = once(process, 'close');
    process.stderr.setEncoding('utf8').on('data', (text: string) => (this.errors += text));
    process.stdin.on('error', () => {});
    atEnd(() => {
      process.stdin.end();
      return this.closed;
    });
  }

  /** `name` is version 2's, such as `endpoint.create`. One call at a time. */
  call(name: string, ...args: unknown[]) {
    return this.callAs(ADMIN_KEY, name, ...args);
  }

  async callAs(token: string, name: string, ...args: unknown[]): Promise<any> {
    const call = (this.version === 1 && NAMES_IN_VERSION_1[name]) || name;
    this.process.stdin.write(`${JSON.stringify({ token, call, args })}\n`);
    const { value } = await this.answers.next();
    if (value === undefined) {
      await this.closed;
      throw new Error(`The SDK's process ended at ${call}: ${this.errors}`);
    }
    const { result, error, status } = JSON.parse(value);
    if (error !== undefined) throw Object.assign(new Error(`${call}: ${error}`), { status });
    return result;
  }
}
