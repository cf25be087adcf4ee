package fair

import (
	"cmp"
	"maps"
	"slices"
)

// Line is work that waits for the transaction that all accounts share. Each account's
// keeps its order. It is not safe for concurrent use.
type Line[T any] struct {
	queues map[string]*queue[T]
	length int
	ticket int64
	// wasLarge is set when the last round went to one item that is larger than a round.
	wasLarge bool
}

type queue[T any] struct {
	account string
	entries []entry[T]
	rows    int
	// ticket is from when the account joined, or was last served.
	ticket int64
}

type entry[T any] struct {
	item T
	rows int
}

// Len is how many items wait.
func (l *Line[T]) Len() int { return l.length }

// Add puts an item that writes so many rows at the end of its account's queue.
func (l *Line[T]) Add(account string, rows int, item T) {
	q := l.queues[account]
	if q == nil {
		if l.queues == nil {
			l.queues = map[string]*queue[T]{}
		}
		l.ticket++
		q = &queue[T]{account: account, ticket: l.ticket}
		l.queues[account] = q
	}
	q.entries, q.rows = append(q.entries, entry[T]{item, rows}), q.rows+rows
	l.length++
}

// Take returns a round's items: at most so many, and RoundRows in all, or one share if that is
// more. An account gets its first item, and more up to its share of rows. The account that has
// waited longest goes first, so that none starves, and then those that ask for least.
//
// An item that is larger than a round has one to itself, but never just after another such.
func (l *Line[T]) Take(share, most int) (taken []T) {
	if l.length == 0 {
		return nil
	}
	room, queues := max(RoundRows, share), l.inOrder()
	mayBeLarge := !l.wasLarge || !slices.ContainsFunc(queues, func(q *queue[T]) bool { return q.entries[0].rows <= room })
	for _, q := range queues {
		n, rows := 0, 0
		for ; n < len(q.entries) && len(taken) < most; n++ {
			next := q.entries[n]
			if alone := mayBeLarge && len(taken) == 0; rows+next.rows > room && !alone || n > 0 && rows+next.rows > share {
				break
			}
			taken, rows = append(taken, next.item), rows+next.rows
		}
		l.drop(q, n, rows)
		room -= rows
	}
	l.wasLarge = room < 0
	return taken
}

func (l *Line[T]) inOrder() []*queue[T] {
	queues := slices.Collect(maps.Values(l.queues))
	first := slices.MinFunc(queues, func(a, b *queue[T]) int { return cmp.Compare(a.ticket, b.ticket) })
	rank := func(q *queue[T]) int {
		if q == first {
			return -1
		}
		return q.rows
	}
	slices.SortFunc(queues, func(a, b *queue[T]) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a.ticket, b.ticket)) })
	return queues
}

func (l *Line[T]) drop(q *queue[T], n, rows int) {
	if n == 0 {
		return
	}
	clear(q.entries[:n])
	l.ticket++
	q.entries, q.rows, q.ticket, l.length = q.entries[n:], q.rows-rows, l.ticket, l.length-n
	if len(q.entries) == 0 {
		delete(l.queues, q.account)
	}
}
