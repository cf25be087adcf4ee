package dispatcher

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"hookline/internal/signing"
	"hookline/internal/vault"
	"hookline/models"
)

// accountIdleTime is how long an account that sees no event stays in memory.
const accountIdleTime = 10 * time.Minute

// account is what delivery needs of one account, as of one version. It is never
// changed: a new version is a new value.
type account struct {
	id, version      string
	flows            []*flow
	flowByID         map[string]*flow
	secrets          map[string]string
	vendors          map[string]string
	keyIDs           []string
	disabledPartners []string

	usedAt atomic.Int64
}

// flow is a stored flow, ready to send with.
type flow struct {
	models.Flow
	*models.Compiled
	key         signing.Key
	previousKey *signing.Key
	current     *revision
	older       revisions
}

func newFlow(v *vault.Vault, stored *models.Flow) (*flow, error) {
	f, err := compileFlow(stored)
	if err == nil {
		f.key, f.previousKey, err = stored.Keys(v)
	}
	if err != nil {
		// Not wrapped: a stored flow that does not load is no fault of whoever asks now.
		return nil, fmt.Errorf("loading flow %s: %s", stored.ID, err.Error())
	}
	return f, nil
}

// compileFlow is newFlow without the signing keys.
func compileFlow(stored *models.Flow) (*flow, error) {
	compiled, err := stored.Config.Compile()
	if err != nil {
		return nil, err
	}
	return &flow{Flow: *stored, Compiled: compiled, current: newRevision(stored.Revision, &stored.Config, compiled)}, nil
}

// sending returns the flow if it may send now, and otherwise nil.
func (a *account) sending(flowID string) *flow {
	f := a.flowByID[flowID]
	if f == nil || !f.Enabled() || slices.Contains(a.disabledPartners, f.PartnerID) {
		return nil
	}
	return f
}

// accountCache holds the last version seen of each account in use. A transaction
// checks the version before it relies on one.
type accountCache struct {
	byID       sync.Map
	firstReads singleflight.Group
}

func (c *accountCache) last(id string) *account {
	value, _ := c.byID.Load(id)
	a, _ := value.(*account)
	return a
}

// at returns an account in a version that the connection sees, reading only what changed.
func (c *accountCache) at(conn *models.Conn, v *vault.Vault, stored models.Version) (_ *account, err error) {
	a := c.last(stored.ID)
	if a == nil || a.version != stored.Version {
		if a, err = loadAccount(conn, v, stored, a); err != nil {
			return nil, fmt.Errorf("loading account %s: %w", stored.ID, err)
		}
		c.byID.Store(a.id, a)
	}
	a.usedAt.Store(time.Now().Unix())
	return a, nil
}

func (c *accountCache) dropIdle() {
	horizon := time.Now().Add(-accountIdleTime).Unix()
	c.byID.Range(func(id, value any) bool {
		if a, ok := value.(*account); ok && a.usedAt.Load() < horizon {
			c.byID.Delete(id)
		}
		return true
	})
}

func loadAccount(conn *models.Conn, v *vault.Vault, stored models.Version, old *account) (_ *account, err error) {
	a := &account{id: stored.ID, version: stored.Version}
	if err := a.loadFlows(conn, v, old); err != nil {
		return nil, err
	}
	if a.secrets, err = conn.SecretValues(v, a.id); err != nil {
		return nil, err
	}
	if a.vendors, err = conn.StoreVendors(a.id); err != nil {
		return nil, err
	}
	if a.keyIDs, err = conn.LiveAPIKeyIDs(a.id); err != nil {
		return nil, err
	}
	a.disabledPartners, err = conn.DisabledPartnerIDs(a.id)
	return a, err
}

func (a *account) loadFlows(conn *models.Conn, v *vault.Vault, old *account) error {
	versions, err := conn.FlowVersions(a.id)
	if err != nil {
		return err
	}
	a.flowByID = make(map[string]*flow, len(versions))
	var changed []string
	for _, stored := range versions {
		if old != nil && old.flowByID[stored.ID] != nil && old.flowByID[stored.ID].Version == stored.Version {
			a.flowByID[stored.ID] = old.flowByID[stored.ID]
		} else {
			changed = append(changed, stored.ID)
		}
	}
	rows, err := conn.FlowsByID(models.OfAccount(a.id), changed)
	if err != nil {
		return err
	}
	for i := range rows {
		if a.flowByID[rows[i].ID], err = newFlow(v, &rows[i]); err != nil {
			return err
		}
	}
	for _, stored := range versions {
		a.flows = append(a.flows, a.flowByID[stored.ID])
	}
	return nil
}
