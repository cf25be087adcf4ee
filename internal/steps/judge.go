package steps

import (
	"fmt"
	"strings"

	"hookline/internal/outgoing"
)

const wholeCode = 3

// NeedsBody reports whether anything depends on the body of the next step's answer.
// current has the settings that the request goes with.
func (w *Walk) NeedsBody(current *Node) bool {
	return w.Next().bodyRead || strings.Contains(current.Request.Settings.SuccessWhen, "body")
}

// Judge gives the outcome of one attempt of the next step. failure is what the
// attempt came to on its own, where only a 2xx is a success. A failed outcome is
// what follows once no retry is left.
func (w *Walk) Judge(current *Node, answer outgoing.Answer, failure *Failure) (o Outcome) {
	n := w.Next()
	o.Sensitive = current.Sensitive
	if answer.Status != 0 {
		failure = w.verdict(current, answer, failure)
	}
	var members string
	if failure == nil {
		var err error
		o.Enter = n.routeFor(answer.Status, wholeCode)
		if members, err = n.mapped(o.Enter, answer); err != nil {
			failure = &Failure{Code: CodeRejected, Message: fmt.Sprintf("The answer does not fit the route's responseMapping: %v.", err)}
		}
	}
	if failure != nil {
		// A request that could not be built is no matter of the receiver's.
		if o.Failure, o.Enter = failure, 0; failure.Code != CodeTemplate {
			o.Enter = n.routeFor(answer.Status, wholeCode-1)
		}
		failure.Status, failure.Tries = answer.Status, w.Progress.Pending.Tries+1
		members, _ = n.mapped(o.Enter, answer) // the step has failed already
		members += "," + member("errorCode", failure.Code) + "," + member("error", failure.Message)
	}
	if !w.Plan.Lone {
		o.Output = answer.JSON(members)
	}
	return o
}

func (n *Node) mapped(enter int, answer outgoing.Answer) (string, error) {
	if enter == 0 {
		return "", nil
	}
	return n.routes[enter-1].mapped(answer.Body)
}

// unreadable says why an answer's body, if something depends on it, cannot be used.
func (w *Walk) unreadable(current *Node, answer outgoing.Answer) *Failure {
	switch {
	case !w.NeedsBody(current):
	case answer.TooLong:
		return &Failure{Code: CodeRejected, Message: "The answer's body is larger than the 1 MiB that a flow can read."}
	case answer.Broken:
		return &Failure{Code: CodeNetwork, Message: "The answer's body did not arrive whole."}
	}
	return nil
}

// verdict says why an answer is no success, or nil.
func (w *Walk) verdict(current *Node, answer outgoing.Answer, failure *Failure) *Failure {
	n, is2xx, when := w.Next(), answer.Status/100 == 2, current.Request.SuccessWhen
	enter := n.routeFor(answer.Status, wholeCode)
	expected := enter > 0 && len(n.routes[enter-1].digits) == wholeCode
	if is2xx || expected {
		failure = nil
	}
	unreadable := w.unreadable(current, answer)
	if failure == nil && unreadable != nil {
		return unreadable
	}
	if when == nil || expected && !is2xx {
		return failure
	}
	at := w.moment()
	at.Response = answer.JSON("")
	switch holds, err := when.EvalAt(w.Input, at); {
	case holds:
		return unreadable
	case !is2xx:
		return failure
	case err != nil && !n.Sensitive && !current.Sensitive:
		return &Failure{Code: CodeRejected, Message: fmt.Sprintf("The receiver answered %d, and successWhen could not be evaluated: %v", answer.Status, err)}
	}
	return &Failure{Code: CodeRejected, Message: fmt.Sprintf("The receiver answered %d, but the answer does not meet successWhen: %s", answer.Status, current.Request.Settings.SuccessWhen)}
}
