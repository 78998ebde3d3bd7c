"""Publishes one event to the tenant acme: KEY=... python publish.py"""

from call_api import post  # call_api.py, beside this file

event = post("/v1/tenants/acme/events", {"type": "invoice.paid", "data": {"id": "inv_1", "cents": 12500}})
print("Published:", event["id"])
