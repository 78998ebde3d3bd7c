"""Calls Hooklane's API with the standard library alone."""

import json
import os
from urllib.error import HTTPError
from urllib.request import Request, urlopen

URL = os.environ.get("HOOKLANE_URL", "http://127.0.0.1:7420")


def post(path, body):
    headers = {"Authorization": f"Bearer {os.environ['KEY']}", "Content-Type": "application/json"}
    try:
        with urlopen(Request(URL + path, json.dumps(body).encode(), headers), timeout=30) as response:
            return json.load(response)
    except HTTPError as error:
        raise RuntimeError(f"Hooklane answered {error.code}: {error.read().decode()}") from None
