import type { Branding } from '../api/types.js';

/** As src/operations/portal/page-config.ts writes it into the page. */
interface PageConfig {
  branding: Branding;
  frameAncestors: string[];
  now: number;
}

export const pageConfig = JSON.parse(
  document.querySelector<HTMLMetaElement>('meta[name="config"]')?.content ?? '',
) as PageConfig;

const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
const clockOffset = pageConfig.now - (Date.now() - performance.now() + (navigation?.responseStart ?? 0));

/** The time by the server's clock, which decides when a link expires. */
export const serverNow = (): number => Date.now() + clockOffset;
