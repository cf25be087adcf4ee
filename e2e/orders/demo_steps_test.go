package orders

import (
	"math"
	"net/http"
	"regexp"
	"testing"

	"hookline/e2e/rig"
	"hookline/models"
)

func TestDemoLooksCustomersUpCreatesThemAndSendsSales(t *testing.T) {
	t.Parallel()
	demo := rig.Spawn(t, rig.SQLite(t), "demo", "--listen=:0")
	shop := &rig.Client{T: t, URL: demo.URL, Key: demo.AwaitOutput(regexp.MustCompile(`API key: (\S+)\n`))[1]}
	flowID := shop.Get("/flows").Text(`data.#(name=="Sales to the ERP").id`)

	paths, customerOf := map[string]int{}, map[string]string{}
	for _, id := range shop.Get("/executions?status=success&limit=500&flowId=" + flowID).Get("data.#.id").Array() {
		e := shop.Get("/executions/" + id.Str)
		paths[e.Text("steps.#.id")]++
		order, sale := shop.Get("/events/"+e.Text("sourceEventId")).Get("data"), e.Get(`steps.#(id=="sale").output.body`)
		if sale.Get("rows").Int() != order.Get("orderLines.#").Int() || sale.Get("totalCents").Num != math.Round(order.Get("payments.total").Num*100) {
			t.Errorf("the ERP booked %s for %s", sale.Raw, order.Raw)
		}
		number, email := sale.Get("customer").Raw, order.Get("client.email").Str
		if other, seen := customerOf[number]; seen && other != email {
			t.Errorf("the sales of %s and %s both went to customer %s", other, email, number)
		}
		customerOf[number] = email
	}
	if len(paths) != 2 || paths[`["find","sale"]`] == 0 || paths[`["find","create","sale"]`] == 0 {
		t.Errorf("the executions took the paths %v, want known and new customers", paths)
	}

	letter := shop.Get("/dead-letters?flowId="+flowID).Has("data.0.stepId", "sale")
	id := letter.Text("data.0.executionId")
	shop.Get("/executions/"+id).Has(`steps.#(id=="sale").output.status`, "503", `steps.#(id=="tell").status`, "success")
	shop.Post("/executions/"+id+"/rearm", "").Want(http.StatusAccepted)
	shop.Await(id, models.StatusSuccess)
}
