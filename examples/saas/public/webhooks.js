import { mountPortal } from '/assets/embed.js';

// An email's button names the endpoint that it is about.
const endpoint = new URLSearchParams(location.search).get('endpoint') || undefined;
const trouble = document.querySelector('#trouble');

mountPortal(document.querySelector('#portal'), {
  async getLink() {
    const response = await fetch('/webhooks/link', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ endpoint }),
    });
    if (!response.ok) throw new Error(`Getting a portal link failed with ${response.status}.`);
    return response.json();
  },
  onMessage({ type }) {
    if (type === 'ready' || type === 'renewed') trouble.hidden = true;
  },
  onError(error) {
    console.error(error);
    trouble.hidden = false;
  },
});
