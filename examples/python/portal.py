"""Serves a page that embeds the portal of the tenant acme: KEY=... python portal.py"""

import html
import os
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from call_api import post  # call_api.py, beside this file

PAGE = """<!doctype html>
<title>Your application</title>
<h1>Your application</h1>
<iframe title="Webhooks" src="{url}" allow="clipboard-write" style="width: 100%; height: 85vh; border: 0"></iframe>
"""


class Page(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path != "/":
            return self.send_error(404)
        # Whoever has the link can manage the tenant. A real application takes the tenant from its own session.
        link = post("/v1/tenants/acme/portal-links", {"embed": True})
        self.send_response(200)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.end_headers()
        self.wfile.write(PAGE.format(url=html.escape(link["url"])).encode())


server = ThreadingHTTPServer(("127.0.0.1", int(os.environ.get("PORT", 3000))), Page)
print(f"Open http://localhost:{server.server_port}", flush=True)
server.serve_forever()
