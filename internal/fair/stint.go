package fair

import (
	"context"
)

// Stint is one goroutine's use of Turns for work that comes in pieces.
type Stint struct {
	Turns   *Turns
	Account string
	turn    *Turn
}

// Take makes sure of a turn for the next piece. One that is no longer brief is first
// offered to other accounts. It comes back before the account's own other work, so
// that little is ever half done.
func (s *Stint) Take(ctx context.Context) (err error) {
	if s.turn != nil && !s.Spent() {
		return nil
	}
	begun := s.turn != nil
	s.Leave()
	s.turn, err = s.Turns.Take(ctx, Ask{Account: s.Account, Urgent: begun})
	return err
}

// Spent reports a turn that is no longer brief.
func (s *Stint) Spent() bool {
	return s.turn != nil && s.Turns.now().Sub(s.turn.began) > s.Turns.rota.Brief
}

// Held reports whether the stint has a turn.
func (s *Stint) Held() bool { return s.turn != nil }

// Leave ends the turn, if there is one.
func (s *Stint) Leave() {
	if s.turn != nil {
		s.turn.Done()
		s.turn = nil
	}
}
