"""Uses the client that openapi-python-client makes. generated-client.ts says what it must do."""

import importlib
import json
import os
import pkgutil

import hooklane_client
from hooklane_client import AuthenticatedClient, models
from hooklane_client.api.events import list_events, publish_event, publish_event_batch
from hooklane_client.api.formats import list_formats
from hooklane_client.api.subscriptions import create_subscription, list_subscriptions, update_subscription

for module in pkgutil.walk_packages(hooklane_client.__path__, "hooklane_client."):
    importlib.import_module(module.name)

client = AuthenticatedClient(os.environ["SERVER_URL"], os.environ["API_KEY"], raise_on_unexpected_status=True)
tenant = os.environ["TENANT"]

settings = models.NewSubscription(
    url=os.environ["RECEIVER_URL"],
    name="Billing",
    description="Invoices",
    event_types=["invoice.*"],
    filter_="data.total > 0",
    format_="stripe",
    auth=models.NewSubscriptionAuthBearer(models.SubscriptionAuthBearerType.BEARER, "receiver-token"),
    success_codes=[models.SubscriptionSuccessCodesListItemText("2xx"), 302],
    retry=models.NewSubscriptionRetry(schedule=["1s", "5s"]),
    rate_limit=models.NewSubscriptionRateLimit(requests=100),
)
created = create_subscription.sync(tenant, client=client, body=settings)
update_subscription.sync(tenant, created.id, client=client, body=models.SubscriptionChange(name="Renamed"))

publish_event.sync(tenant, client=client, body=models.NewEvent(type_="invoice.paid", data={"total": 1}))
batch = [models.NewEvent(type_="invoice.sent", data={"total": 2}), models.NewEvent(type_="user.created", data={})]
publish_event_batch.sync(tenant, client=client, body=batch)

events = list_events.sync(tenant, client=client, type_=["invoice.paid", "invoice.sent"])
refusal = create_subscription.sync(tenant, client=client, body=models.NewSubscription(url="not a URL"))
read = {
    "subscriptions": [each.name for each in list_subscriptions.sync(tenant, client=client).data],
    "events": [each.type_ for each in events.data],
    "formats": [each.name for each in list_formats.sync(client=client).data],
    "refusal": refusal.code,
}
print(json.dumps(read))
