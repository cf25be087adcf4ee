package mapper

import "slices"

// A score is 1 for the same name in the same place, less these for each doubt.
const (
	convincing = .5
	slight     = .03
	small      = .08
	large      = .15
	ruledOut   = 1
)

// score says how likely it is that c is what the name asks for. Each word on
// either side must be accounted for, since total_tax is no kind of total.
func score(want name, c *candidate) float64 {
	if len(want.words) == 0 || len(c.words) == 0 {
		return 0
	}
	s := 1 - c.cost
	if want.spelling != c.spelling {
		s -= slight
	}
	for _, word := range want.words {
		if s -= wantedWordCost(word, want, c); s < convincing {
			return 0
		}
	}
	return s - ownWordsCost(want, c) - placeCost(want, c) - contextCost(want, c)
}

// like says how near word is to any of others.
func like(word string, others words, c *candidate) (best float64) {
	for _, other := range others {
		pair := [2]string{min(word, other), max(word, other)}
		switch {
		case word == other, c.value.IsArray() && pair == [2]string{"line", "product"}:
			return 1
		case c.inItem:
			best = max(best, likenessInItem[pair])
		}
		best = max(best, likeness[pair])
	}
	return best
}

func (n name) parentsHave(word string) bool {
	return slices.ContainsFunc(n.parents, func(parent words) bool { return parent.has(word) })
}

func wantedWordCost(word string, want name, c *candidate) float64 {
	switch near := like(word, c.words, c); {
	case near == 1:
		return 0
	case c.parentsHave(word), c.implied.has(word):
		return slight
	case near > 0:
		return 1 - near
	case minor.has(word):
		return small
	case goesWithoutSaying(word, want, c):
		return large
	}
	return ruledOut
}

// goesWithoutSaying reports whether a source may well leave this word of a name out.
func goesWithoutSaying(word string, want name, c *candidate) bool {
	switch word {
	case "order":
		return !c.inItem && !want.words.hasAny(identifiers)
	case "customer":
		return want.words.hasAny(personal) && !c.inItem
	case "address":
		return want.words.without(words{word}).hasAny(personal)
	case "payment":
		return want.words.hasAny(sums) || want.words.has("currency")
	}
	return sums.has(word) && want.words.has("currency")
}

func ownWordsCost(want name, c *candidate) (cost float64) {
	named := false
	for _, word := range c.words {
		switch {
		case like(word, want.words, c) > 0:
			named = named || !minor.has(word) && word != "order" || len(want.words) == 1
		case want.parentsHave(word):
		case minor.has(word), c.implied.has(word), word == "order" && !c.inItem, word == "name" && len(c.words) > 1:
			cost += slight
		case standsForParent(want, c):
			return large
		default:
			return ruledOut
		}
	}
	if !named {
		return ruledOut
	}
	return cost
}

// standsForParent reports whether c is what people mean by the whole that holds
// it, as "customer" means client.name, and "paymentMethod" methods[0].type.
func standsForParent(want name, c *candidate) bool {
	whole := c.implied.without(words{"order", "line"})
	if len(c.parents) > 0 {
		whole = c.parents[len(c.parents)-1]
	}
	return len(c.words) == 1 && want.words.hasAny(whole) && whole.without(want.words).without(minor).allIn(sums) &&
		(c.words[0] == "name" || c.words[0] == "type" && whole.has("method") || c.words[0] == "amount" && whole.hasAny(money))
}

// placeCost is for the keys above c that the name does not ask for.
func placeCost(want name, c *candidate) (cost float64) {
	asked := func(parent words) bool {
		return parent.hasAny(want.words) || slices.ContainsFunc(parent, want.parentsHave)
	}
	for _, listName := range c.lists {
		if !asked(listName) {
			return ruledOut
		}
	}
	isSum := c.words.hasAny(money) || c.words.has("currency")
	for _, parent := range c.parents {
		rest := parent.without(wrappers).without(minor).without(c.implied)
		switch {
		case len(rest) == 0, asked(rest) && (!rest.hasAny(money) || rest.without(want.words).allIn(sums)):
		case isSum && rest.allIn(words{"payment", "total", "amount"}), rest.has("customer") && c.words.hasAny(personal):
			cost += slight
		case c.words.allIn(common):
			return ruledOut
		default:
			cost += large
		}
	}
	return cost
}

// contextCost is for the keys above the name that c has nothing of.
func contextCost(want name, c *candidate) (cost float64) {
	for _, parent := range want.parents {
		for _, word := range parent {
			switch {
			case like(word, c.words, c) > 0, c.parentsHave(word), c.implied.has(word), minor.has(word):
			case wrappers.has(word):
				cost += slight
			case goesWithoutSaying(word, want, c), want.words.has("order"), want.words.has("customer"), want.words.has("store"):
				cost += small
			default:
				return ruledOut
			}
		}
	}
	return cost
}
