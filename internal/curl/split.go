package curl

import (
	"errors"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"hookline/internal/input"
)

const maxWords = 2000

// shell is what a command was written for. It decides the escapes inside quotes.
type shell int

const (
	bash shell = iota
	cmd
	powerShell
)

var (
	// The program may follow a prompt, a path or lines of something else.
	program      = regexp.MustCompile(`(?im)^[\pZ\t\x60]*(?:(?:[^\s#]*|PS [^\n>]*|[A-Z]:\\[^\n>]*)[$%>❯][\pZ\t]*)?(?:sudo |& )?(?:\S*[/\\])?curl(\.exe)?(?:[\s\pZ]|\\\n|$)`)
	continuation = regexp.MustCompile(`^[\\^\x60][\pZ\t]*(?:\n(?:>>? )?|$)`)
	redirection  = regexp.MustCompile(`^[12&]?>>?[ \t]*(?:"[^"\n]*"|'[^'\n]*'|\S*)`)
	blankToFill  = regexp.MustCompile(`^(?:<\pL[^<>\n'"]{0,80}>|\$\([^()\n]{0,200}\))`)
	moreOptions  = regexp.MustCompile(`^(?:[-–—]+[A-Za-z]|['"]?https?://)`)
)

// splitter cuts a command into words. It is more forgiving than a shell, as
// documentation has <blanks> and & outside quotes, and pasting damages line ends.
type splitter struct {
	text  string
	at    int
	shell shell
	// hinted is the shell that the line ends point to.
	hinted shell
	words  []string
	notes  notes
}

// split returns the words after "curl".
func split(command string) ([]string, notes, error) {
	text := input.Newlines(input.Trim(command))
	m := program.FindStringSubmatchIndex(text)
	if m == nil {
		return nil, nil, errors.New(`this is not a curl command, which starts with the word curl; in a browser, choose "Copy as cURL"`)
	}
	s := splitter{text: text, at: m[1]}
	if isExe := m[2] >= 0; isExe && strings.Contains(text, "`\"") {
		s.shell, s.hinted = powerShell, powerShell
	} else if isExe {
		s.shell, s.hinted = cmd, cmd
	}
	err := s.readWords()
	if s.hinted != s.shell {
		s = splitter{text: text, at: m[1], shell: s.hinted}
		err = s.readWords()
	}
	return s.words, s.notes, err
}

func (s *splitter) rest() string { return s.text[s.at:] }

func (s *splitter) readWords() error {
	for s.skipGap() {
		if len(s.words) == maxWords {
			return errors.New("the command has more than 2,000 options and values")
		}
		word, err := s.word()
		if err != nil {
			return err
		}
		s.noteBlanks(word)
		s.words = append(s.words, word)
	}
	if strings.Contains(s.rest(), "curl ") {
		s.notes.add("Only the first curl command was read.")
	} else if strings.HasPrefix(s.rest(), "\n") && strings.Trim(s.rest(), "`\n ") != "" {
		s.notes.add("The lines after the command were left out.")
	}
	return nil
}

// skipGap moves to the next word, and reports false at the command's end.
func (s *splitter) skipGap() bool {
	for s.at < len(s.text) {
		rest := s.rest()
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case r == '\n':
			next := strings.TrimLeftFunc(rest, isSpace)
			if len(s.words) > 0 && !moreOptions.MatchString(next) && !takesValue(s.words[len(s.words)-1]) {
				return false
			}
			s.at += len(rest) - len(next)
		case isSpace(r):
			s.at += size
		case s.skipContinuation():
		case strings.HasPrefix(rest, `\ `), strings.HasPrefix(rest, "^ "), strings.HasPrefix(rest, "` "):
			s.at++ // a continuation whose line break was lost
		case r == '#':
			comment, _, _ := strings.Cut(rest, "\n")
			s.at += len(comment)
		case redirection.MatchString(rest):
			s.at += len(redirection.FindString(rest))
		default:
			return !strings.ContainsRune("|&;", r) && !strings.HasPrefix(rest, "```")
		}
	}
	return false
}

func (s *splitter) skipContinuation() bool {
	mark := continuation.FindString(s.rest())
	if strings.Contains(mark, "\n") {
		s.hinted = map[byte]shell{'\\': bash, '^': cmd, '`': powerShell}[mark[0]]
	}
	s.at += len(mark)
	return mark != ""
}

func (s *splitter) word() (string, error) {
	var word strings.Builder
	for s.at < len(s.text) {
		rest := s.rest()
		r, size := utf8.DecodeRuneInString(rest)
		if isSpace(r) || r == '|' || r == ';' && endsWord(rest[1:]) {
			break
		}
		if s.skipContinuation() {
			if strings.HasPrefix(s.rest(), "-") {
				break
			}
			continue
		}
		if text, found, err := s.quoted(); err != nil {
			return "", err
		} else if found {
			word.WriteString(text)
			continue
		}
		s.noteVariable()
		if blank := blankToFill.FindString(rest); blank != "" {
			size = len(blank)
		} else if r == s.escapeCharacter() {
			s.at++
			_, size = utf8.DecodeRuneInString(s.rest())
		}
		word.WriteString(s.rest()[:size])
		s.at += size
	}
	return word.String(), nil
}

func (s *splitter) escapeCharacter() rune {
	return [...]rune{bash: '\\', cmd: '^', powerShell: '`'}[s.shell]
}

func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

func endsWord(rest string) bool {
	r, _ := utf8.DecodeRuneInString(rest)
	return rest == "" || isSpace(r)
}
