package inbound

import (
	"github.com/gofiber/fiber/v2"

	"hookline/handlers"
	"hookline/internal/input"
	"hookline/internal/problem"
	"hookline/models"
	"hookline/orders"
)

var errNoCredential = problem.Unauthorized("Send the partner's API key in the header x-api-key, or an RS256 JWT in Authorization: Bearer.")

// endpoint takes one kind of report.
type endpoint struct {
	kind   models.ReportKind
	orders *orders.Orders
	limit  *handlers.RateLimit
}

// Routes returns the route table.
func Routes(o *orders.Orders, limit *handlers.RateLimit) []handlers.Route {
	return []handlers.Route{
		handlers.APIRoute(fiber.MethodPost, "/webhooks/fiscal/callback", handlers.Partner, endpoint{models.KindFiscal, o, limit}.report),
		handlers.APIRoute(fiber.MethodPost, "/webhooks/kds/order-status", handlers.Partner, endpoint{models.KindKitchen, o, limit}.report),
	}
}

func (e endpoint) report(c *fiber.Ctx) error {
	partner, submission, err := e.authenticate(c)
	if err != nil {
		return err
	}
	if err := e.limit.Allow(partner.ID); err != nil {
		return err
	}
	receipt, err := e.orders.Report(c.UserContext(), partner, submission)
	if err != nil {
		return err
	}
	return handlers.Answer(c, fiber.StatusAccepted, receipt)
}

// authenticate checks a key before it reads the body. A token can be checked only after.
func (e endpoint) authenticate(c *fiber.Ctx) (partner *models.Partner, s orders.Submission, err error) {
	key, token := input.Trim(c.Get("x-api-key")), handlers.Bearer(c)
	switch {
	case key != "":
		if partner, err = e.orders.PartnerByKey(c.UserContext(), key); err == nil {
			handlers.Charge(c, partner.AccountID)
			s = e.read(c)
		}
	case token != "":
		s = e.read(c)
		if partner, err = e.orders.PartnerByToken(c.UserContext(), token, s); err == nil {
			handlers.Charge(c, partner.AccountID)
		}
	default:
		err = errNoCredential
	}
	return partner, s, err
}

func (e endpoint) read(c *fiber.Ctx) orders.Submission {
	s := orders.Submission{Kind: e.kind}
	s.Unreadable = handlers.ParseEvents(c, input.MaxEvent, 1, func(body []byte) error {
		s.Body = body
		return nil
	})
	return s
}
