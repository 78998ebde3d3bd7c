// A frame that is as high as its content never scrolls: the host page does. So whatever is fixed to the frame's own
// edges, such as a dialog or a toast, may be far out of sight, and is moved to the part that the reader sees.
import { tellHost } from './host.js';

const PANELS = '.mantine-Modal-content, .mantine-Drawer-content';
const TOASTS = '.mantine-Notification-root';
// Room for a menu below the top of a short page.
const LEAST_HEIGHT = 480;
const PANEL_MARGIN = 16;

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

  const place = async (element: HTMLElement): Promise<void> => {
    const visible = await visiblePart();
    if (element.matches(TOASTS)) return page.style.setProperty('--hidden-below', `${innerHeight - visible.bottom}px`);
    const top = visible.top + PANEL_MARGIN;
    panelTops.set(element, top);
    element.style.marginTop = `${top}px`;
    element.dataset.placed = '';
    sizes.observe(element);
  };
  const changes = new MutationObserver(() => {
    for (const element of document.querySelectorAll<HTMLElement>(`${PANELS}, ${TOASTS}`)) {
      if (!seen.has(element)) void place(element);
      seen.add(element);
    }
    report();
  });

  page.dataset.embedded = '';
  sizes.observe(content);
  changes.observe(document.body, { childList: true, subtree: true });
  return () => {
    sizes.disconnect();
    changes.disconnect();
    delete page.dataset.embedded;
  };
}

/** Of the frame, in its own pixels. An intersection observer sees through to the top page, even across origins. */
function visiblePart(): Promise<{ top: number; bottom: number }> {
  const probe = document.createElement('div');
  Object.assign(probe.style, { position: 'fixed', inset: 0, pointerEvents: 'none' });
  document.body.append(probe);
  return new Promise((resolve) => {
    const observer = new IntersectionObserver(([entry]) => {
      observer.disconnect();
      probe.remove();
      resolve(entry?.isIntersecting ? entry.intersectionRect : { top: 0, bottom: innerHeight });
    });
    observer.observe(probe);
  });
}
