// Package input reads what people send: bodies in any usual encoding, JSON,
// pasted text and times. An ordinary spelling gives the same result as the
// clean one, and anything else a refusal that names the cause. Of Hookline it
// imports only problem.
package input
