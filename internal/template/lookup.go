package template

import (
	"strconv"

	"github.com/tidwall/gjson"
)

// lookup holds a template's data paths as a tree, so that one walk over the
// data finds them all. Keys are compared, never read as a query.
type lookup struct {
	root  node
	slots int
}

// node is a place in the data. Slots count from 1; slot 0 is the whole data.
type node struct {
	slot     int
	children map[string]*node
	each     *node
	// below lists the slots of all the paths that go on from here.
	below []int
}

// values holds the JSON text of each path, and "" for one that is missing.
type values struct {
	data  string
	slots []string
	known bool
	// sensitive marks the item of a list that may not be shown.
	sensitive bool
}

func (v values) at(slot int) string {
	if slot == 0 {
		return v.data
	}
	return v.slots[slot-1]
}

func (l *lookup) add(moves []move) (slot int) {
	n := &l.root
	var above []*node
	for _, s := range moves {
		above = append(above, n)
		n = n.child(s)
	}
	if n.slot == 0 && len(moves) > 0 {
		l.slots++
		n.slot = l.slots
		for _, parent := range above {
			parent.below = append(parent.below, n.slot)
		}
	}
	return n.slot
}

func (n *node) child(s move) *node {
	if s.each {
		if n.each == nil {
			n.each = &node{}
		}
		return n.each
	}
	if n.children == nil {
		n.children = map[string]*node{}
	}
	if n.children[s.key] == nil {
		n.children[s.key] = &node{}
	}
	return n.children[s.key]
}

// find returns values that share data's memory.
func (l *lookup) find(data string) values {
	found := values{data: data, known: true}
	if l.slots > 0 {
		slots := make([]string, l.slots)
		l.root.walk(gjson.Parse(found.data), func(slot int, raw string) { slots[slot-1] = raw })
		found.slots = slots
	}
	return found
}

// walk reports the paths that go on from n inside value.
func (n *node) walk(value gjson.Result, report func(slot int, raw string)) {
	if value.Type != gjson.JSON {
		return
	}
	if n.children != nil {
		value.ForEach(func(key, member gjson.Result) bool {
			name := key.Str
			if key.Type == gjson.Number {
				name = strconv.Itoa(int(key.Num))
			}
			if child := n.children[name]; child != nil {
				if child.slot != 0 {
					report(child.slot, member.Raw)
				}
				child.walk(member, report)
			}
			return true
		})
	}
	if !value.IsArray() {
		return
	}
	if child := n.children["length"]; child != nil && child.slot != 0 {
		report(child.slot, strconv.Itoa(length(value)))
	}
	if n.each != nil {
		n.each.walkItems(value, report)
	}
}

// walkItems serves a # in a path. A path that goes on lists its value in each item
// that has one; a path that ends here counts the items.
func (n *node) walkItems(list gjson.Result, report func(slot int, raw string)) {
	lists, count := map[int][]byte{}, 0
	collect := func(slot int, raw string) { lists[slot] = append(append(lists[slot], ','), raw...) }
	list.ForEach(func(_, item gjson.Result) bool {
		count++
		n.walk(item, collect)
		return true
	})
	if n.slot != 0 {
		report(n.slot, strconv.Itoa(count))
	}
	for _, slot := range n.below {
		items := lists[slot]
		report(slot, "["+string(items[min(1, len(items)):])+"]")
	}
}
