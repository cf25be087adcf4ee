package flows

import (
	"bytes"
	"context"
	"errors"

	"hookline/internal/fair"
	"hookline/models"
)

// compiler is FlowConfig.Compile, done where it holds up no other account.
type compiler func(*models.FlowConfig) (*models.Compiled, error)

// inTurn compiles in a turn of the CPU, and so is not for a transaction.
func (f *Flows) inTurn(ctx context.Context) compiler {
	return func(config *models.FlowConfig) (compiled *models.Compiled, err error) {
		err = f.d.CPU.Run(ctx, func() error {
			compiled, err = config.Compile()
			return err
		})
		return compiled, err
	}
}

var errNotCompiled = errors.New("these settings are too long to compile in a transaction")

// compiling runs a transaction that compiles settings. Long ones can take seconds, so
// they end it, and it runs again once they have been compiled outside.
func (f *Flows) compiling(ctx context.Context, transact func(compiler) error) error {
	var (
		wanted   models.FlowConfig
		text     []byte
		compiled *models.Compiled
	)
	for {
		err := transact(func(config *models.FlowConfig) (*models.Compiled, error) {
			given, err := models.Marshal(config)
			switch {
			case err != nil || len(given) <= fair.QuickCompile:
				return config.Compile()
			case compiled != nil && bytes.Equal(given, text):
				return compiled, nil
			}
			wanted, text, compiled = *config, given, nil
			return nil, errNotCompiled
		})
		if !errors.Is(err, errNotCompiled) {
			return err
		}
		if compiled, err = f.inTurn(ctx)(&wanted); err != nil {
			return err
		}
	}
}

// withStepIDs gives steps their random ids now, so that each run of the transaction has the same settings.
func (d Draft) withStepIDs() Draft {
	if tidy := d.Config; tidy.Tidy() == nil { // what is not tidy is refused later
		d.Config.Steps = tidy.Steps
	}
	return d
}
