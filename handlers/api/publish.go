package api

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"unsafe"

	"github.com/gofiber/fiber/v2"
	"github.com/tidwall/gjson"

	"hookline/dispatcher"
	"hookline/handlers"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
)

const idempotencyHeader = "Idempotency-Key"

type eventRequest struct {
	Type           string          `json:"type"`
	Data           json.RawMessage `json:"data"`
	StoreCode      input.Text      `json:"storeCode"`
	Vendor         input.Text      `json:"vendor"`
	Channel        input.Text      `json:"channel"`
	EntityID       input.Text      `json:"entityId"`
	IdempotencyKey input.Text      `json:"idempotencyKey"`
}

// draft checks the event. key is its idempotency key unless it has its own.
func (r *eventRequest) draft(key string) (dispatcher.Draft, error) {
	draft := dispatcher.Draft{
		Type: r.Type, Data: r.Data, StoreCode: string(r.StoreCode), Vendor: string(r.Vendor), Channel: string(r.Channel),
		EntityID: string(r.EntityID), IdempotencyKey: cmp.Or(string(r.IdempotencyKey), key),
	}
	err := draft.Check()
	return draft, err
}

func eventDraft(c *fiber.Ctx, body []byte) (draft dispatcher.Draft, _ error) {
	// The data is most of the body, and is checked already.
	envelope, data := input.Cut(body, "data")
	request := eventRequest{Data: data}
	if err := input.Unmarshal(envelope, &request); err != nil {
		return draft, err
	}
	key, err := input.Line(idempotencyHeader, c.Get(idempotencyHeader), models.MaxLabelLength)
	if err != nil {
		return draft, err
	}
	if key != "" {
		request.IdempotencyKey = ""
	}
	return request.draft(key)
}

func (a api) publish(c *fiber.Ctx) error {
	var draft dispatcher.Draft
	if err := handlers.ParseEvents(c, input.MaxEvent, 1, func(body []byte) (err error) {
		draft, err = eventDraft(c, body)
		return err
	}); err != nil {
		return err
	}
	receipts, err := a.d.Publish(c.UserContext(), handlers.Actor(c), draft)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusAccepted, receipts[0])
}

func (a api) publishBatch(c *fiber.Ctx) error {
	var drafts []dispatcher.Draft
	if err := handlers.ParseEvents(c, input.MaxBatch, 3, func(body []byte) (err error) {
		drafts, err = batchDrafts(c, body)
		return err
	}); err != nil {
		return err
	}
	receipts, err := a.d.Publish(c.UserContext(), handlers.Actor(c), drafts...)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusAccepted, struct {
		Data []dispatcher.Receipt `json:"data"`
	}{receipts})
}

func batchDrafts(c *fiber.Ctx, body []byte) ([]dispatcher.Draft, error) {
	if n := countEvents(body); n > input.MaxBatchEvents {
		return nil, problem.TooLarge("events has %d items, and a batch may have at most 1,000.", n).At("events")
	}
	var request struct {
		Events []eventRequest `json:"events"`
	}
	if err := input.Unmarshal(body, &request); err != nil {
		return nil, err
	}
	if len(request.Events) == 0 {
		return nil, problem.Invalid("events", "events is required, with 1 to 1,000 events.")
	}
	batchKey, err := input.Line(idempotencyHeader, c.Get(idempotencyHeader), models.MaxLabelLength-len("#1000"))
	if err != nil {
		return nil, err
	}
	drafts := make([]dispatcher.Draft, len(request.Events))
	for i := range request.Events {
		var key string
		if batchKey != "" {
			key = fmt.Sprintf("%s#%d", batchKey, i)
		}
		if drafts[i], err = request.Events[i].draft(key); err != nil {
			refusal := problem.As(err)
			refusal = refusal.At(fmt.Sprintf("events[%d].%s", i, refusal.Field))
			refusal.Message = fmt.Sprintf("events[%d]: %s Nothing of the batch was stored.", i, refusal.Message)
			return nil, refusal
		}
	}
	return drafts, nil
}

// countEvents counts a batch before it is decoded, since 16 MiB can hold millions
// of empty items. The decoder takes the key in any case, and any number of times.
func countEvents(body []byte) (n int64) {
	// ParseBytes would copy the body, of which nothing is kept.
	gjson.Parse(unsafe.String(unsafe.SliceData(body), len(body))).ForEach(func(key, value gjson.Result) bool {
		if value.IsArray() && strings.EqualFold(key.Str, "events") {
			n += value.Get("#").Int()
		}
		return true
	})
	return n
}
