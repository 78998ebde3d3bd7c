// A frame that is as high as its content never scrolls: the host page does. So whatever is fixed to the frame's own
// edges, such as a dialog or a toast, may be far out of sight, and is moved to the part that the reader sees.
import { tellHost } from './host.js';

const PANELS = '.mantine-Modal-content, .mantine-Drawer-content';
const TOASTS = '.mantine-Notification-root';
// Room for a menu below the top of a short page.
const LEAST_HEIGHT = 480;
const PANEL_MARGIN = 16;
// A host page that has scrolled may keep a header over the top of what counts as visible.
const HOST_HEADER = 64;

const frameArea = document.createElement('div');
Object.assign(frameArea.style, { position: 'fixed', inset: 0, pointerEvents: 'none' });

/** Reports the frame's height to the host, and places dialogs, drawers and toasts. Returns a function that stops. */
export function fitFrame(): () => void {
  const page = document.documentElement;
  const content = document.getElementById('root') ?? document.body;
  const seen = new WeakSet<Element>();
  const panelTops = new WeakMap<Element, number>();
  let reported = 0;

  const report = (): void => {
    const bottoms = [...document.querySelectorAll<HTMLElement>(PANELS)].map(
      (panel) => (panelTops.get(panel) ?? 0) + panel.offsetHeight + PANEL_MARGIN,
    );
    const height = Math.ceil(Math.max(LEAST_HEIGHT, content.getBoundingClientRect().height, ...bottoms));
    if (height !== reported) tellHost({ type: 'resize', height: (reported = height) });
  };
  const sizes = new ResizeObserver(report);

  const placePanel = async (panel: HTMLElement): Promise<void> => {
    const visible = await visiblePart();
    const top = (visible.top > 0 ? visible.top + HOST_HEADER : 0) + PANEL_MARGIN;
    panelTops.set(panel, top);
    panel.style.marginTop = `${top}px`;
    panel.dataset.placed = '';
    sizes.observe(panel);
  };
  // A toast often comes with a change of page, which may scroll the host. So it follows the view for as long as it shows.
  let isFollowing = false;
  const followToasts = async (): Promise<void> => {
    isFollowing = true;
    while (document.querySelector(TOASTS))
      page.style.setProperty('--visible-bottom', `${(await visiblePart()).bottom}px`);
    isFollowing = false;
  };
  const changes = new MutationObserver(() => {
    for (const panel of document.querySelectorAll<HTMLElement>(PANELS)) {
      if (!seen.has(panel)) void placePanel(panel);
      seen.add(panel);
    }
    if (!isFollowing) void followToasts();
    report();
  });

  page.dataset.embedded = '';
  document.body.append(frameArea);
  sizes.observe(content);
  changes.observe(document.body, { childList: true, subtree: true });
  return () => {
    sizes.disconnect();
    changes.disconnect();
    frameArea.remove();
    delete page.dataset.embedded;
  };
}

/** Of the frame, in its own pixels. An intersection observer sees through to the top page, even across origins. */
function visiblePart(): Promise<{ top: number; bottom: number }> {
  return new Promise((resolve) => {
    const observer = new IntersectionObserver(([entry]) => {
      observer.disconnect();
      resolve(entry?.isIntersecting ? entry.intersectionRect : { top: 0, bottom: innerHeight });
    });
    observer.observe(frameArea);
  });
}
