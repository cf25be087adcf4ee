package curl

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// Only a word of this shape is quoted in an error; any other may be a credential.
var optionShape = regexp.MustCompile(`^(?:-[A-Za-z0-9]|--[a-z]{1,15}(?:-[a-z]{1,15}){0,3})$`)

func takesValue(word string) bool { return optionByName[word].hasValue }

func (d *draft) readOptions(words []string) (err error) {
	for len(words) > 0 && err == nil {
		word := restoreDashes(words[0])
		words = words[1:]
		switch {
		case word == "--", word == "":
		case strings.HasPrefix(word, "--"):
			name, value, joined := strings.Cut(word, "=")
			words, err = d.readOption(name, value, joined, words)
		case word[0] == '-':
			words, err = d.readShortOptions(word[1:], words)
		default:
			d.urls = append(d.urls, word)
		}
	}
	return err
}

// readShortOptions reads letters such as sSX, up to one that takes a value.
func (d *draft) readShortOptions(letters string, words []string) (rest []string, err error) {
	for i := range len(letters) {
		name, value := "-"+letters[i:i+1], letters[i+1:]
		if words, err = d.readOption(name, value, value != "", words); err != nil || takesValue(name) {
			break
		}
	}
	return words, err
}

func (d *draft) readOption(name, value string, joined bool, words []string) (rest []string, err error) {
	o, known := optionByName[name]
	switch {
	case !known && optionShape.MatchString(name):
		return nil, fmt.Errorf("the option %s is not known; check its spelling, or remove it", name)
	case !known:
		return nil, errors.New("a word that starts with - is not a known option; check the quotes around it")
	case o.hasValue && !joined && len(words) == 0:
		return nil, fmt.Errorf("the option %s needs a value after it", name)
	case o.hasValue && !joined:
		value, words = words[0], words[1:]
	}
	if o.apply == nil {
		return words, nil
	}
	return words, o.apply(d, name, value)
}

// restoreDashes undoes a word processor, which makes one long dash of - or --.
func restoreDashes(word string) string {
	if !strings.HasPrefix(word, "–") && !strings.HasPrefix(word, "—") && !strings.HasPrefix(word, "−") {
		return word
	}
	bare := strings.TrimLeft(word, "–—−-")
	name, _, _ := strings.Cut(bare, "=")
	if _, isLong := optionByName["--"+name]; isLong {
		return "--" + bare
	}
	return "-" + bare
}
