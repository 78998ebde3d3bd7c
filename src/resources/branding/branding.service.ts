import { hash } from 'node:crypto';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { fillManageUrl, type ManageTarget } from '../../core/branding/link-urls.js';
import { seconds } from '../../core/time/duration.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import type { Actor, Principal } from '../../infrastructure/http/access.js';
import type { CustomerWording } from '../../infrastructure/http/customer-wording.js';
import { Log } from '../../infrastructure/observability/log.js';
import { PeriodicTask } from '../../infrastructure/observability/periodic-task.js';
import { type RecordKind, ServerRecordsService } from '../server-records/server-records.service.js';
import type { Branding, BrandingSettings } from './branding.schemas.js';

const UNSET: Branding = { name: null, logo: null, color: null, manageUrl: null, supportUrl: null };

const RECORD: RecordKind<Branding> = {
  name: 'branding',
  empty: UNSET,
  audited: ({ logo, ...rest }) => ({ ...rest, logo: logo && `sha256:${hash('sha256', logo).slice(0, 16)}` }),
};

// A change is signalled at once. This only makes up for a read that failed, and costs no query otherwise.
const REFRESH_INTERVAL = seconds(5);

/** Keeps the branding at hand, since pages and error messages need it even while the database is away. */
@Injectable()
export class BrandingService implements CustomerWording, OnModuleInit, OnModuleDestroy {
  private latest = UNSET;
  private reads = 0;
  private latestRead = 0;
  private readonly refresher: PeriodicTask;

  constructor(
    private readonly records: ServerRecordsService,
    pubSub: PubSub,
    log: Log,
  ) {
    this.refresher = new PeriodicTask('Reading the branding', REFRESH_INTERVAL, log, async () => {
      if (pubSub.connected) await this.refresh();
    });
    pubSub.on('server-record', () => this.refresher.runSoon());
    pubSub.onConnectionChange(() => this.refresher.runSoon());
  }

  get current(): Branding {
    return this.latest;
  }

  get isSet(): boolean {
    return this.latest.name !== null;
  }

  async onModuleInit(): Promise<void> {
    await this.refresh();
    this.refresher.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.refresher.stop();
  }

  appliesTo(caller: Principal | null): boolean {
    return this.isSet && (caller === null || caller.role === 'manager' || caller.role === 'viewer');
  }

  manageUrlFor(target: ManageTarget): string | undefined {
    const { manageUrl } = this.latest;
    return manageUrl === null ? undefined : fillManageUrl(manageUrl, target);
  }

  /** Null removes it. */
  async replace(settings: BrandingSettings | null, actor: Actor): Promise<Branding> {
    const branding = { ...UNSET, ...settings };
    await this.records.replace(RECORD, branding, actor);
    await this.refresh();
    return branding;
  }

  private async refresh(): Promise<void> {
    const read = ++this.reads;
    const branding = await this.records.get(RECORD);
    // A slow read must not put back what a later one has replaced.
    if (read > this.latestRead) [this.latest, this.latestRead] = [branding, read];
  }
}
