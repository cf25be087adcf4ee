// Package editor is the flow editor without its page: what each field of the form
// means, and what each button does to it. All of the editor's state travels in the
// form, so the server keeps none and the page works without scripts. It imports
// only other leaves.
package editor
