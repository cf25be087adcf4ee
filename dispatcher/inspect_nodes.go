package dispatcher

import (
	"fmt"
	"net/http"

	"hookline/internal/outgoing"
	"hookline/internal/signing"
	"hookline/models"
)

// StepStatus says how far one step of an execution got.
type StepStatus string

// The statuses of a step.
const (
	StepSuccess StepStatus = "success"
	StepFailed  StepStatus = "failed"
	StepSkipped StepStatus = "skipped"
	StepPending StepStatus = "pending"
)

// Step sums up one of an execution's nodes: trigger, condition, body, auth or request.
type Step struct {
	Name    string     `json:"name"`
	Status  StepStatus `json:"status"`
	Summary string     `json:"summary"`
}

// failedStep names the step that an error code belongs to; any other is the request's.
var failedStep = map[models.ErrorCode]string{models.CodeCondition: "condition", models.CodeTemplate: "body", models.CodeAuth: "auth"}

// stepNodes sums up an execution of a flow of steps, whose Path has the detail.
func stepNodes(in *Inspection, config *models.FlowConfig) []Step {
	e := in.Execution
	condition, request := conditionStep(e, config), requestStep(in)
	switch {
	case e.ErrorCode == models.CodeCondition && e.Progress == "":
		condition.Status, condition.Summary = StepFailed, e.Error
		request.Status, request.Summary = StepSkipped, "Not reached."
	case e.Status == models.StatusSuccess:
		request.Summary = "The flow ran to its end."
	case e.Delayed():
		request.Summary = "Waiting in a delay until " + e.DueAt.String() + "."
	}
	return []Step{triggerStep(e), condition, request}
}

func loneNodes(in *Inspection, config *models.FlowConfig, settings *outgoing.Request) []Step {
	e := in.Execution
	all := []Step{triggerStep(e), conditionStep(e, config), bodyStep(in), authStep(settings), requestStep(in)}
	// The steps up to the condition ran at publishing; the others run with each attempt.
	const firstOfAttempt = 2
	stopped := false
	for i := range all {
		switch step := &all[i]; {
		case stopped:
			step.Status, step.Summary = StepSkipped, "Not reached."
		case failedStep[e.ErrorCode] == step.Name:
			step.Status, step.Summary, stopped = StepFailed, e.Error, true
		case i >= firstOfAttempt && step.Name != "request" && e.AttemptCount == 0 && e.Status != models.StatusRunning:
			step.Status, step.Summary = StepPending, "Not reached yet."
			if e.Status.Finished() {
				step.Status, step.Summary = StepSkipped, "Not reached."
			}
		}
	}
	return all
}

func triggerStep(e *models.Execution) Step {
	summary := "The event " + e.EventType + " matched the flow."
	switch e.Origin {
	case models.OriginReplay:
		summary = "The event " + e.EventType + " was replayed."
	case models.OriginTest:
		summary = "A test of " + e.EventType + " was sent by hand."
	}
	return Step{Name: "trigger", Status: StepSuccess, Summary: summary}
}

func conditionStep(e *models.Execution, config *models.FlowConfig) Step {
	switch {
	case config.Condition == "":
		return Step{Name: "condition", Status: StepSkipped, Summary: "The flow has no condition."}
	case e.Origin != models.OriginPublish || e.Rearms > 0:
		return Step{Name: "condition", Status: StepSkipped, Summary: "A person chose to send this."}
	}
	return Step{Name: "condition", Status: StepSuccess, Summary: "The condition was true."}
}

func bodyStep(in *Inspection) Step {
	if in.Request.Method == http.MethodGet {
		return Step{Name: "body", Status: StepSkipped, Summary: "A GET request has no body."}
	}
	if in.Request.Headers["Content-Type"] == "" {
		return Step{Name: "body", Status: StepSkipped, Summary: "The flow sends no body."}
	}
	summary := fmt.Sprintf("%d bytes", len(in.Request.Body))
	if in.Sent {
		summary += fmt.Sprintf(", from revision %d", in.Execution.Revision)
	}
	if in.BatchSize > 1 {
		summary += fmt.Sprintf(", in a batch of %d events", in.BatchSize)
	}
	return Step{Name: "body", Status: StepSuccess, Summary: summary + "."}
}

var authWords = map[outgoing.AuthType]string{
	outgoing.AuthNone: "No credentials", outgoing.AuthBearer: "A bearer token", outgoing.AuthAPIKey: "An API key",
	outgoing.AuthBasic: "A user name and password", outgoing.AuthOAuth2: "An OAuth2 token",
}

func authStep(config *outgoing.Request) Step {
	if config.Signature != signing.None {
		return Step{Name: "auth", Status: StepSuccess, Summary: fmt.Sprintf("%s, with the %s signature.", authWords[config.Auth.Type], config.Signature)}
	}
	step := Step{Name: "auth", Status: StepSuccess, Summary: authWords[config.Auth.Type] + ", and no signature."}
	if config.Auth.Type == outgoing.AuthNone {
		step.Status = StepSkipped
	}
	return step
}

func requestStep(in *Inspection) Step {
	e, step := in.Execution, Step{Name: "request", Status: StepPending}
	switch e.Status {
	case models.StatusSuccess:
		step.Status, step.Summary = StepSuccess, "Delivered."
		for _, a := range in.Attempts {
			if a.ErrorCode == "" {
				step.Summary = fmt.Sprintf("The receiver answered %s in %d ms.", statusText(a.ResponseStatus), a.DurationMs)
			}
		}
	case models.StatusWaiting:
		step.Summary = "Waiting for its turn."
		if !in.Flow.Enabled() {
			step.Summary = "Waiting until the flow is enabled."
		} else if in.RestUntil != 0 {
			step.Summary = fmt.Sprintf("Waiting until %s, since the receiver has asked for a pause.", in.RestUntil)
		}
	case models.StatusRunning:
		step.Summary = "Being sent now."
	case models.StatusRetrying:
		if step.Summary = e.Error + " It will be tried again."; e.Error == "" {
			step.Summary = "The attempt was cut off, and will be made again."
		}
	case models.StatusCancelled:
		step.Status, step.Summary = StepSkipped, "Cancelled before it was delivered."
	default:
		step.Status, step.Summary = StepFailed, e.Error
	}
	return step
}
