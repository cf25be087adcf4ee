// Package template fills {{path}} placeholders in a flow's body, URL and
// headers. A template is parsed once, and event data is only ever a value,
// never more template. Of Hookline it imports input and mask.
package template
