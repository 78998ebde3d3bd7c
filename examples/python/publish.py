"""Publishes one event to the tenant acme: KEY=... python publish.py"""

from hooklane import post

event = post("/v1/tenants/acme/events", {"type": "invoice.paid", "data": {"id": "inv_1", "cents": 12500}})
print("Published:", event["id"])
