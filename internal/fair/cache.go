package fair

import "container/list"

// Cache keeps values up to a total weight. Room is made by the account that holds most,
// from what it has used least lately, so one with endless entries pushes out only its
// own. It is not safe for concurrent use.
type Cache[K comparable, V any] struct {
	// Size is the total weight.
	Size int
	// Evicted, unless nil, is given each value that makes room.
	Evicted func(V)

	weight  int
	entries map[K]*list.Element
	shelves map[string]*shelf
}

// shelf is one account's entries, the one used last at the back.
type shelf struct {
	list.List
	account string
	weight  int
}

type cached[K comparable, V any] struct {
	key    K
	value  V
	weight int
	shelf  *shelf
}

// Get returns the key's value, or the zero value.
func (c *Cache[K, V]) Get(key K) (value V) {
	place := c.entries[key]
	if place == nil {
		return value
	}
	entry := place.Value.(cached[K, V])
	entry.shelf.MoveToBack(place)
	return entry.value
}

// Put keeps a value in place of the key's earlier one.
func (c *Cache[K, V]) Put(account string, key K, value V, weight int) {
	if c.Take(key); c.entries == nil {
		c.entries, c.shelves = map[K]*list.Element{}, map[string]*shelf{}
	}
	own := c.shelves[account]
	if own == nil {
		own = &shelf{account: account}
		c.shelves[account] = own
	}
	c.entries[key] = own.PushBack(cached[K, V]{key, value, weight, own})
	own.weight += weight
	for c.weight += weight; c.weight > c.Size; {
		// Between equals the newcomer stays.
		most := own
		for _, s := range c.shelves {
			if s.weight > most.weight || s.weight == most.weight && most == own {
				most = s
			}
		}
		if evicted := c.Take(most.Front().Value.(cached[K, V]).key); c.Evicted != nil {
			c.Evicted(evicted)
		}
	}
}

// Take removes the key's value and returns it, or the zero value.
func (c *Cache[K, V]) Take(key K) (value V) {
	place := c.entries[key]
	if place == nil {
		return value
	}
	entry := place.Value.(cached[K, V])
	delete(c.entries, key)
	c.weight -= entry.weight
	entry.shelf.weight -= entry.weight
	if entry.shelf.Remove(place); entry.shelf.Len() == 0 {
		delete(c.shelves, entry.shelf.account)
	}
	return entry.value
}

// All yields every entry, which may be taken meanwhile.
func (c *Cache[K, V]) All(yield func(K, V) bool) {
	for key, place := range c.entries {
		if !yield(key, place.Value.(cached[K, V]).value) {
			return
		}
	}
}
