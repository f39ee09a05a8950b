package textfile

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	// missingWords are how programs write an empty cell.
	missingWords  = strings.Fields("na n/a <na> nan null none nil - – — \\n")
	infiniteWords = strings.Fields("inf +inf infinity ∞ unlimited")
)

// IsWord reports whether a cell is one of the words, in any letter case.
func IsWord(cell string, words []string) bool {
	mayBeWord := cell != "" && cell[0]-'0' > 9
	return mayBeWord && slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, cell) })
}

// Missing reports whether a cell stands for no value.
func Missing(cell string) bool { return cell == "" || IsWord(cell, missingWords) }

// Endless reports whether a cell stands for no link, or for no limit.
func Endless(cell string) bool { return Missing(cell) || IsWord(cell, infiniteWords) }

// HasLetter reports whether there is a letter in the text.
func HasLetter(text string) bool { return strings.ContainsFunc(text, unicode.IsLetter) }

// IsASCII reports whether the text reads the same in every code page.
func IsASCII(text string) bool {
	for k := range len(text) {
		if text[k] > unicode.MaxASCII {
			return false
		}
	}
	return true
}

// textMark matches the ids before which a tree's CSV puts a spreadsheet's text mark.
var textMark = regexp.MustCompile(`^'*[=+\-@\t\r]`)

// MarkText keeps a spreadsheet from running a name as a formula. Names that
// start like a marked one get a mark too, so that all stay distinct.
func MarkText(id string) string {
	if textMark.MatchString(id) {
		return "'" + id
	}
	return id
}
