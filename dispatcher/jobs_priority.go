package dispatcher

import (
	"hash/maphash"
	"sync"

	"hookline/internal/fair"
	"hookline/models"
)

// River's priorities. Of the jobs that are due, it takes the lower number first.
const (
	promptly = 1
	inBulk   = 2
)

// jobCounts counts the jobs that this node has made for each account and second. Its
// size is fixed: a count that loses its place to another starts again.
type jobCounts struct {
	mu     sync.Mutex
	places [4096]jobCount
}

type jobCount struct {
	accountSecond
	jobs int
}

type accountSecond struct {
	accountID string
	second    int64
}

var jobSeed = maphash.MakeSeed()

// priority counts one more job of an account's that is due at a time: see fair.PromptJobs.
func (c *jobCounts) priority(accountID string, at models.Time) int {
	key := accountSecond{accountID: accountID, second: at.Time().Unix()}
	c.mu.Lock()
	defer c.mu.Unlock()
	count := &c.places[maphash.Comparable(jobSeed, key)%uint64(len(c.places))]
	if count.accountSecond != key {
		*count = jobCount{accountSecond: key}
	}
	if count.jobs++; count.jobs > fair.PromptJobs {
		return inBulk
	}
	return promptly
}
