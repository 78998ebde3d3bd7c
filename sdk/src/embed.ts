// Runs in the browser, in the page that embeds the portal. It imports nothing, so it can also be served as it is.

export type PortalTheme = 'light' | 'dark' | 'system';

/** What an embedded portal posts to its host. */
export type PortalMessage =
  | { type: 'ready' }
  | { type: 'resize'; height: number }
  | { type: 'expiring'; expiresAt: string }
  | { type: 'expired' }
  | { type: 'renewed' };

/** What the host may post to it. Messages in both directions also have `source: 'hooklane'`. */
export type HostMessage = { type: 'token'; token: string } | { type: 'theme'; theme: PortalTheme };

/** A portal link as the API answers it, or its URL. */
export type Link = { url: string } | string;

export interface MountOptions {
  /** Asks your back end for a new portal link. It is called at the start, and before each link expires. */
  getLink: () => Link | Promise<Link>;
  /** In place of the link's theme. */
  theme?: PortalTheme | undefined;
  /** The frame's name for screen readers. "Webhooks" unless given. */
  title?: string | undefined;
  onMessage?: ((message: PortalMessage) => void) | undefined;
  /** Called when `getLink` fails, which is then tried again, or the portal does not load. By default, it is logged. */
  onError?: ((error: unknown) => void) | undefined;
}

export interface MountedPortal {
  readonly frame: HTMLIFrameElement;
  setTheme(theme: PortalTheme): void;
  /** Removes the frame, and stops renewing. */
  unmount(): void;
}

type Received = MessageEvent<(PortalMessage & { source?: unknown }) | null>;

const SOURCE = 'hooklane';
// The portal's own least height, so that the page does not jump when it has loaded.
const FIRST_HEIGHT = 480;
const LOAD_TIMEOUT_MS = 15_000;
// A portal warns a minute ahead, which leaves time for four tries.
const FIRST_RETRY_MS = 4000;
const LONGEST_RETRY_MS = 60_000;

/** Shows the portal in `element`, in a frame as high as its content, and renews its link for as long as it is there. */
export function mountPortal(element: Element, options: MountOptions): MountedPortal {
  if (!(element as Element | null)) throw new TypeError('mountPortal needs the element to mount in.');
  if (typeof (options as Partial<MountOptions> | undefined)?.getLink !== 'function') {
    throw new TypeError('getLink is missing. Pass a function that gets a portal link from your back end.');
  }
  return new PortalFrame(element, options);
}

class PortalFrame implements MountedPortal {
  readonly frame = document.createElement('iframe');
  readonly #options: MountOptions;
  readonly #mounted = new AbortController();
  #theme: PortalTheme | undefined;
  /** The portal's, once there is a link. */
  #origin: string | undefined;
  #isReady = false;
  #isFetching = false;
  #retryTimer: ReturnType<typeof setTimeout> | undefined;
  #loadTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(element: Element, options: MountOptions) {
    this.#options = options;
    this.#theme = options.theme;
    const { frame } = this;
    frame.title = options.title ?? 'Webhooks';
    frame.allow = 'clipboard-write';
    // Tells the portal which of the listed origins this page has.
    frame.referrerPolicy = 'origin';
    // Unseen until it is ready, as it would first show the system's colours and not the theme's.
    Object.assign(frame.style, { display: 'block', width: '100%', height: `${FIRST_HEIGHT}px`, border: 0, opacity: 0 });
    addEventListener('message', (event: Received) => this.#receive(event), { signal: this.#mounted.signal });
    element.append(frame);
    void this.#fetchLink();
  }

  setTheme(theme: PortalTheme): void {
    this.#theme = theme;
    if (this.#isReady) this.#post({ type: 'theme', theme });
  }

  unmount(): void {
    this.#mounted.abort();
    clearTimeout(this.#retryTimer);
    clearTimeout(this.#loadTimer);
    this.frame.remove();
  }

  #receive({ source, origin, data }: Received): void {
    if (source !== this.frame.contentWindow || origin !== this.#origin || data?.source !== SOURCE) return;
    switch (data.type) {
      case 'ready':
        this.#isReady = true;
        this.#reveal();
        if (this.#theme) this.setTheme(this.#theme);
        break;
      case 'resize':
        this.frame.style.height = `${data.height}px`;
        break;
      case 'expiring':
      case 'expired':
        void this.#fetchLink();
        break;
      case 'renewed':
        clearTimeout(this.#retryTimer);
        break;
    }
    this.#options.onMessage?.(data);
  }

  /** Goes on until the portal has a link that works. */
  async #fetchLink(retryMs = FIRST_RETRY_MS): Promise<void> {
    if (this.#isFetching) return;
    clearTimeout(this.#retryTimer);
    this.#isFetching = true;
    try {
      const { url, token } = readLink(await this.#options.getLink());
      if (this.#mounted.signal.aborted) return;
      if (this.#origin === undefined) {
        this.#load(url);
        return;
      }
      this.#post({ type: 'token', token });
    } catch (error) {
      if (this.#mounted.signal.aborted) return;
      this.#report(error);
    } finally {
      this.#isFetching = false;
    }
    const tryAgain = (): void => {
      if (this.frame.isConnected) void this.#fetchLink(Math.min(2 * retryMs, LONGEST_RETRY_MS));
    };
    this.#retryTimer = setTimeout(tryAgain, retryMs);
  }

  #load(url: URL): void {
    const fragment = new URLSearchParams(url.hash.slice(1));
    fragment.set('embed', 'true');
    if (this.#theme) fragment.set('theme', this.#theme);
    url.hash = fragment.toString();
    this.#origin = url.origin;
    this.frame.src = url.href;
    this.#loadTimer = setTimeout(() => {
      this.#reveal();
      this.#report(new Error(`The portal has not answered. Is ${location.origin} in HOOKLANE_FRAME_ANCESTORS?`));
    }, LOAD_TIMEOUT_MS);
  }

  #reveal(): void {
    clearTimeout(this.#loadTimer);
    this.frame.style.removeProperty('opacity');
  }

  #post(message: HostMessage): void {
    if (this.#origin) this.frame.contentWindow?.postMessage({ source: SOURCE, ...message }, this.#origin);
  }

  #report(error: unknown): void {
    (this.#options.onError ?? console.error)(error);
  }
}

function readLink(link: Link | undefined): { url: URL; token: string } {
  const text = typeof link === 'string' ? link : link?.url;
  // A frame would run a javascript: URL as the host page.
  const url = text && /^https?:\/\//i.test(text) ? new URL(text) : undefined;
  const token = new URLSearchParams(url?.hash.slice(1)).get('token');
  if (!url || !token) throw new TypeError('getLink must return a portal link, or its url.');
  return { url, token };
}
