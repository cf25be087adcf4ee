package mapper

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

const maxKey = 100

var (
	wordStart = regexp.MustCompile(`(\p{Ll})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})`)
	wordRun   = regexp.MustCompile(`\pL+|\pN+`)
	unaccent  = strings.NewReplacer("á", "a", "à", "a", "â", "a", "ã", "a", "é", "e", "ê", "e", "í", "i",
		"ó", "o", "ô", "o", "õ", "o", "ú", "u", "ü", "u", "ç", "c", "ñ", "n")
)

// name is what a key means, where it stands.
type name struct {
	// spelling is the key in small letters with nothing between its words.
	spelling string
	words    words
	inCents  bool
	// parents holds the words of each key above, outermost first.
	parents []words
}

// member names a key of the object that n names.
func (n name) member(key string) name {
	member := name{parents: n.parents}
	if len(n.words) > 0 {
		member.parents = append(slices.Clip(n.parents), n.asParent())
	}
	if len(key) > maxKey {
		return member
	}
	written := wordRun.FindAllString(unaccent.Replace(strings.ToLower(wordStart.ReplaceAllString(key, "$1$3 $2$4"))), -1)
	member.spelling, member.words = strings.Join(written, ""), meanings(written)
	if member.inCents = member.words.has("cent"); member.inCents {
		member.words = append(member.words.without(words{"cent", "amount"}), "amount")
	}
	member.words = simplify(member.words)
	return member
}

// asParent reads "data" as English: only a single value can be a Portuguese date.
func (n name) asParent() words {
	if strings.HasSuffix(n.spelling, "data") {
		return n.words.without(words{"date"})
	}
	return n.words
}

func meanings(written []string) words {
	var all words
	for i, word := range written {
		isLast := i > 0 && i == len(written)-1
		switch word = singular(word); {
		case fillers.has(word) && len(written) > 1:
			continue
		case word == "data", isLast && (word == "at" || word == "on"):
			word = "date"
		}
		word = cmp.Or(synonyms[word], word)
		if last := len(all) - 1; last >= 0 && phrases[[2]string{all[last], word}] != "" {
			all[last] = phrases[[2]string{all[last], word}]
		} else if !all.has(word) {
			all = append(all, word)
		}
	}
	return all
}

func singular(word string) string {
	switch {
	case len(word) < 3, strings.HasSuffix(word, "ss"), word == "status":
		return word
	case strings.HasSuffix(word, "ies"):
		return strings.TrimSuffix(word, "ies") + "y"
	case strings.HasSuffix(word, "xes"), strings.HasSuffix(word, "sses"):
		return strings.TrimSuffix(word, "es")
	}
	return strings.TrimSuffix(word, "s")
}

// simplify drops words that others imply: total_price is a total, and total_tax a tax.
func simplify(all words) words {
	switch {
	case all.hasAny(charges):
		return all.without(sums)
	case all.has("total"):
		return all.without(words{"amount", "price"})
	case all.has("price"):
		return all.without(words{"amount"})
	case len(all) == 1 && (all[0] == "created" || all[0] == "updated"):
		return append(all, "date")
	}
	return all
}

func (n name) isPlural() bool {
	return singular(n.spelling) != n.spelling || n.spelling == "itens"
}

func (n name) isMoney() bool {
	return n.words.hasAny(money) && n.words.without(money).allIn(moneyOwners)
}

var moneyOwners = slices.Concat(minor, lineWords, list("order payment shipping service net"))

// nameAt names the value at the end of a path's steps.
func nameAt(steps []step) name {
	var n name
	for _, s := range steps {
		n = n.member(s.key)
	}
	return n
}
