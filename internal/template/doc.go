// Package template fills {{path | filter}} placeholders in a flow's bodies, URLs
// and headers. A template is parsed once, and event data is only ever a value,
// never more template. Of Hookline it imports input and mask.
package template
