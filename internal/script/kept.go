package script

import "slices"

// Together these bound the memory that a child holds between runs.
const (
	maxKept       = 32
	maxKeptMemory = 2 << 20
)

// keptVMs holds VMs for further runs, with the one that ran last at the end.
type keptVMs struct{ entries []keptVM }

type keptVM struct {
	account, engine, source string
	vm                      *vm
}

// take removes and returns the VM kept for job, or nil.
func (k *keptVMs) take(job Job) *vm {
	for i, e := range slices.Backward(k.entries) {
		if e.engine == job.Engine && e.account == job.Account && e.source == job.Source {
			k.entries = slices.Delete(k.entries, i, i+1)
			return e.vm
		}
	}
	return nil
}

// put keeps m if it is sound and small, and otherwise closes it.
func (k *keptVMs) put(job Job, m *vm) {
	if job.Engine == "" || !m.reusable() || !m.fitsIn(maxKeptMemory) {
		m.close()
		return
	}
	if len(k.entries) == maxKept {
		k.entries[0].vm.close()
		k.entries = slices.Delete(k.entries, 0, 1)
	}
	k.entries = append(k.entries, keptVM{job.Account, job.Engine, job.Source, m})
}
