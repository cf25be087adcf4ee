package samples

import (
	"fmt"
	"math"
	"strconv"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"
)

// Snapshot is Order with the fields of Fire's order snapshot beside its own. Their
// amounts are text, in ten-thousandths.
func Snapshot(orderID, storeCode string, n int) []byte {
	order := Order(orderID, storeCode, n)
	given := gjson.ParseBytes(order)
	set := func(path, format string, args ...any) {
		order, _ = sjson.SetRawBytes(order, path, fmt.Appendf(nil, format, args...)) // the paths are fixed
	}
	amount := func(of gjson.Result) string { return strconv.Itoa(int(math.Round(of.Num * 10000))) }

	set("externalOrderId", `"WEB-%06d"`, uint(n)%1e6)
	set("orderComment", `"Ring the bell twice"`)
	set("client.lastName", `"Example"`)
	set("client.phone", `"+55115550%04d"`, uint(n)*7%1e4)
	service := "PICKUP"
	if given.Get("fulfillment.type").Str == "delivery" {
		service = "DELIVERY"
	}
	set("fulfillment.service", `{"code":%q}`, service)
	set("payments.totals", `[{"total":%q,"subtotal":%q,"taxesValue":"0","discountValue":"0","currencyCode":"BRL"}]`,
		amount(given.Get("payments.total")), amount(given.Get("payments.subtotal")))
	for i, line := range given.Get("orderLines").Array() {
		at := "orderLines." + strconv.Itoa(i) + "."
		set(at+"itemId", "%s", line.Get("sku").Raw)
		set(at+"itemDescription", "%s", line.Get("name").Raw)
		set(at+"price", `{"unitPrice":[{"grossPrice":%q}]}`, amount(line.Get("unitPrice")))
		set(at+"lineTotals", `[{"total":%q}]`, amount(line.Get("total")))
	}
	return order
}
