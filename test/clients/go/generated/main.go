// Uses the client that oapi-codegen makes, which the test writes beside this file. generated-client.ts says what it
// must do.
package main

import (
	"context"
	"encoding/json"
	"net/http"
	"os"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func authorize(_ context.Context, request *http.Request) error {
	request.Header.Set("Authorization", "Bearer "+os.Getenv("API_KEY"))
	return nil
}

func settings() NewSubscription {
	var eventTypes NewSubscriptionEventTypes
	check(eventTypes.FromNewSubscriptionEventTypesList([]string{"invoice.*"}))
	var auth NewSubscriptionAuth
	check(auth.FromNewSubscriptionAuthBearer(NewSubscriptionAuthBearer{Token: "receiver-token"}))
	var schedule NewSubscriptionRetrySchedule
	check(schedule.FromNewSubscriptionRetryScheduleList([]string{"1s", "5s"}))
	codes := make(NewSubscriptionSuccessCodesList, 2)
	check(codes[0].FromSubscriptionSuccessCodesListItemText("2xx"))
	check(codes[1].FromSubscriptionSuccessCodesListItemNumber(302))
	var successCodes NewSubscriptionSuccessCodes
	check(successCodes.FromNewSubscriptionSuccessCodesList(codes))

	return NewSubscription{
		Url:          os.Getenv("RECEIVER_URL"),
		Name:         new("Billing"),
		Description:  new("Invoices"),
		EventTypes:   &eventTypes,
		Filter:       new("data.total > 0"),
		Format:       new("stripe"),
		Auth:         &auth,
		SuccessCodes: &successCodes,
		Retry:        &NewSubscriptionRetry{Schedule: &schedule},
		RateLimit:    &NewSubscriptionRateLimit{Requests: 100},
	}
}

func main() {
	ctx, tenant := context.Background(), os.Getenv("TENANT")
	client := must(NewClientWithResponses(os.Getenv("SERVER_URL"), WithRequestEditorFn(authorize)))

	created := must(client.CreateSubscriptionWithResponse(ctx, tenant, nil, settings())).JSON201
	must(client.UpdateSubscriptionWithResponse(ctx, tenant, created.Id, SubscriptionChange{Name: new("Renamed")}))

	must(client.PublishEventWithResponse(ctx, tenant, nil, NewEvent{Type: "invoice.paid", Data: map[string]int{"total": 1}}))
	var batch NewEventBatch
	check(batch.FromNewEventBatchList([]NewEvent{
		{Type: "invoice.sent", Data: map[string]int{"total": 2}},
		{Type: "user.created", Data: map[string]int{}},
	}))
	must(client.PublishEventBatchWithResponse(ctx, tenant, nil, batch))

	var subscriptions, events, formats []string
	for _, each := range must(client.ListSubscriptionsWithResponse(ctx, tenant, nil)).JSON200.Data {
		subscriptions = append(subscriptions, *each.Name)
	}
	invoices := ListEventsParams{Type: &[]string{"invoice.paid", "invoice.sent"}}
	for _, each := range must(client.ListEventsWithResponse(ctx, tenant, &invoices)).JSON200.Data {
		events = append(events, each.Type)
	}
	for _, each := range must(client.ListFormatsWithResponse(ctx, nil)).JSON200.Data {
		formats = append(formats, each.Name)
	}
	refused := must(client.CreateSubscriptionWithResponse(ctx, tenant, nil, NewSubscription{Url: "not a URL"}))

	check(json.NewEncoder(os.Stdout).Encode(map[string]any{
		"subscriptions": subscriptions,
		"events":        events,
		"formats":       formats,
		"refusal":       refused.ApplicationproblemJSON422.Code,
	}))
}
