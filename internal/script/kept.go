package script

import "hookline/internal/fair"

// maxKeptMemory, with fair.KeptVMs, bounds the memory that a child holds between runs.
const maxKeptMemory = 2 << 20

// keptVMs holds VMs for further runs.
type keptVMs struct{ cache fair.Cache[vmKey, *vm] }

type vmKey struct{ account, engine, source string }

func newKeptVMs() *keptVMs {
	return &keptVMs{fair.Cache[vmKey, *vm]{Size: fair.KeptVMs, Evicted: (*vm).close}}
}

// take removes and returns the VM kept for job, or nil.
func (k *keptVMs) take(job Job) *vm { return k.cache.Take(vmKey{job.Account, job.Engine, job.Source}) }

// put keeps m if it is sound and small, and otherwise closes it.
func (k *keptVMs) put(job Job, m *vm) {
	if job.Engine == "" || !m.reusable() || !m.fitsIn(maxKeptMemory) {
		m.close()
		return
	}
	k.cache.Put(job.Account, vmKey{job.Account, job.Engine, job.Source}, m, 1)
}
