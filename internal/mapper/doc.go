// Package mapper is the model behind the field mapper: a JSON body template as
// a tree that people edit, with fields suggested from a pasted example. The tree
// turns back into an ordinary template. Of Hookline it imports input and template.
package mapper
