package mapper

// Kind says what a Node stands for.
type Kind string

// The kinds of Node.
const (
	Field   Kind = "field"   // one placeholder, which keeps its value's type
	Text    Kind = "text"    // a string, which may hold placeholders
	Literal Kind = "literal" // a number, true, false or null
	Group   Kind = "group"   // an object
	Array   Kind = "array"   // fixed elements
	List    Kind = "list"    // one item, repeated for each element of a list
)

const (
	dataPath = "trigger.data"
	itemPath = "item"
	null     = "null"
)

// Node is one value of a template. A placeholder is spelled as in the template's
// source wherever it stands, so a path can move between Path and Text unchanged.
type Node struct {
	// Key is its name in a Group.
	Key  string
	Kind Kind
	// Path is a Field's path, or a List's, which is "" while none is chosen.
	Path string
	// Filters is what follows the first " | " of a Field or a List.
	Filters string
	// Text is a Text's decoded string, or a Literal as written.
	Text string
	// Children are a Group's members, an Array's elements, or a List's one item.
	Children []*Node
}

// Repeat turns an Array into a List over path, or changes a List's path. With
// "" it turns a List back into an Array. Other kinds stay as they are.
func (n *Node) Repeat(path string) {
	switch {
	case n.Kind == List && path == "":
		n.Kind, n.Path, n.Filters = Array, "", ""
	case path != "" && (n.Kind == List || n.Kind == Array):
		n.Kind, n.Path, n.Children = List, path, []*Node{n.item()}
	}
}

func (n *Node) item() *Node {
	if len(n.Children) == 0 {
		return &Node{Kind: Field, Path: itemPath}
	}
	return n.Children[0]
}

func (n *Node) isNull() bool { return n.Kind == Literal && n.Text == null }
