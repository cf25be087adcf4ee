package editor

import (
	"fmt"

	"hookline/internal/steps"
)

// Merge joins two people's changes to the steps of one revision. Each step has my
// settings if I changed them, and otherwise theirs. The same goes for the arrangement
// of the steps as a whole.
func Merge(base, mine, theirs []steps.Step) []steps.Step {
	merged := steps.Clone(mine)
	if theirs != nil && arrangement(mine) == arrangement(base) {
		merged = steps.Clone(theirs)
	}
	was, my, their := settingsByID(base), settingsByID(mine), settingsByID(theirs)
	for s := range steps.Within(&merged) {
		chosen := my[s.ID]
		if their[s.ID] != nil && (chosen == nil || EncodeSteps(chosen) == EncodeSteps(was[s.ID])) {
			chosen = their[s.ID]
		}
		// Settings with another number of branches belong to the other arrangement.
		if lists := chosen[0].Lists(); len(lists) == len(s.Lists()) {
			for i, own := range lists {
				*own.Steps = *s.Lists()[i].Steps
			}
			*s.Step = chosen[0]
		}
	}
	return merged
}

// settingsByID has each step alone, without the steps inside it.
func settingsByID(list []steps.Step) map[string][]steps.Step {
	byID := map[string][]steps.Step{}
	for s := range steps.All(list) {
		byID[s.ID] = steps.Clone([]steps.Step{*s.Step})
		for _, own := range byID[s.ID][0].Lists() {
			*own.Steps = nil
		}
	}
	return byID
}

func arrangement(list []steps.Step) string {
	var places []string
	for s := range steps.All(list) {
		places = append(places, fmt.Sprint(s.Field, s.ID, len(s.Lists())))
	}
	return fmt.Sprint(places)
}
