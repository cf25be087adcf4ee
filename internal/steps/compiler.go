package steps

import (
	"errors"
	"fmt"

	"hookline/internal/condition"
	"hookline/internal/problem"
	"hookline/internal/template"
)

// compiler parses the fields of one step, and checks what they read.
type compiler struct {
	plan  *Plan
	rules Rules
	node  *Node
}

func refuse(field string, err error) error {
	if err == nil {
		return nil
	}
	return problem.Invalid(field, "%s: %v", field, err)
}

// mayRead says why the step cannot read another. member is the first key under it, or
// empty for all of it. sends is set for the fields that go into a request.
func (c *compiler) mayRead(id, member string, sends bool) error {
	other := c.plan.byID[id]
	switch {
	case c.plan.Lone:
		return errors.New("a flow of one request has no steps to read")
	case other == nil:
		return fmt.Errorf("there is no step with the id %.70s; it may have been removed", id)
	case other.order >= c.node.order:
		return fmt.Errorf("the step %s does not come before this one", id)
	case !other.kind.Gives:
		return fmt.Errorf("the step %s is of type %s, which gives nothing to read", id, other.Type)
	case other.Sensitive && !sends:
		return fmt.Errorf("the step %s is sensitive, so only the URL, headers, credentials and body of a request may read it", id)
	}
	other.bodyRead = other.bodyRead || member == "" || member == "body"
	return nil
}

// mayReadAny notes a use of steps that names none. It may reach any body, which must then have arrived whole.
func (c *compiler) mayReadAny() {
	for _, earlier := range c.plan.nodes[:c.node.order] {
		earlier.bodyRead = true
	}
}

func (c *compiler) checkRead(field string, read template.Read, sends bool) (err error) {
	switch {
	case read.Secret != "" && !sends:
		err = errors.New("a secret can go only in a request's URL, headers, credentials and body")
	case read.Item && len(c.node.loops()) == 0:
		err = errors.New("item and index exist only inside a list or an each step")
	case read.Step != "":
		if err = c.mayRead(read.Step, read.Member, sends); err == nil {
			err = c.plan.byID[read.Step].checkMember(read.Member)
		}
	}
	if err != nil {
		return refuse(field, read.Refuse("%v", err))
	}
	return nil
}

// parseField parses a template that goes into no request.
func parseField[T interface{ Reads() []template.Read }](c *compiler, field, src string, parse func(string) (T, error)) (T, error) {
	parsed, err := parse(src)
	if err != nil {
		return parsed, refuse(field, err)
	}
	for _, read := range parsed.Reads() {
		if err := c.checkRead(field, read, false); err != nil {
			return parsed, err
		}
	}
	return parsed, nil
}

func (c *compiler) condition(field, src string, withResponse bool) (*condition.Condition, error) {
	compiled, err := condition.Place{Steps: !c.plan.Lone, Item: len(c.node.loops()) > 0, Response: withResponse}.Compile(src)
	if err != nil {
		return nil, refuse(field, err)
	}
	for _, read := range compiled.Reads() {
		if read.Step == "" {
			c.mayReadAny()
			continue
		}
		if err := c.mayRead(read.Step, read.Member, false); err != nil {
			return nil, refuse(field, read.Refuse("%v", err))
		}
	}
	return compiled, nil
}
