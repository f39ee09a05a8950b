package crs

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Limits on well-known text.
const (
	MaxDepth = 16
	MaxBytes = 1 << 20
)

// node is a keyword with what its brackets hold, in version 1 or 2 of well-known text.
type node struct {
	keyword  string // in upper case
	values   []string
	children []*node
}

var errBrackets = errors.New("its quotes or brackets do not close")

// parseList reads nodes with commas between, which is how Esri writes a system with heights.
func parseList(text string) (*node, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("it is beyond the limit of %d KiB", MaxBytes>>10)
	}
	open := []*node{{}}
	for word := ""; text != ""; {
		top, length := open[len(open)-1], 1
		switch text[0] {
		case '[', '(':
			if len(open) > MaxDepth {
				return nil, fmt.Errorf("it is nested beyond the limit of %d levels", MaxDepth)
			}
			child := &node{keyword: strings.ToUpper(word)}
			top.children = append(top.children, child)
			open, word = append(open, child), ""
		case ']', ')', ',':
			if word != "" {
				top.values, word = append(top.values, word), ""
			}
			if text[0] != ',' {
				open = open[:len(open)-1]
			}
		case '"':
			length = quotedLength(text)
			if length == 0 {
				return nil, errBrackets
			}
			top.values = append(top.values, strings.ReplaceAll(text[1:length-1], `""`, `"`))
		default:
			length = strings.IndexAny(text, `[](),"`)
			if length < 0 {
				length = len(text)
			}
			word = strings.TrimSpace(text[:length])
		}
		if len(open) == 0 {
			return nil, errBrackets
		}
		text = text[length:]
	}
	if len(open) > 1 {
		return nil, errBrackets
	}
	return open[0], nil
}

// quotedLength returns that of the text in quotes at the start, or 0 if they do not close. A quote within is doubled.
func quotedLength(text string) int {
	for at := 1; at < len(text); at++ {
		if strings.HasPrefix(text[at:], `""`) {
			at++
		} else if text[at] == '"' {
			return at + 1
		}
	}
	return 0
}

func (n *node) is(keywords ...string) bool { return n != nil && slices.Contains(keywords, n.keyword) }

// child returns the first with one of the keywords. Like all below, it takes and may return nil.
func (n *node) child(keywords ...string) *node {
	if n == nil {
		return nil
	}
	for _, c := range n.children {
		if c.is(keywords...) {
			return c
		}
	}
	return nil
}

// find is child at any depth.
func (n *node) find(keywords ...string) *node {
	if n == nil || n.is(keywords...) {
		return n
	}
	for _, c := range n.children {
		if found := c.find(keywords...); found != nil {
			return found
		}
	}
	return nil
}

func (n *node) value(k int) string {
	if n == nil || k >= len(n.values) {
		return ""
	}
	return n.values[k]
}

// number returns the value that follows the name, or 0.
func (n *node) number() float64 {
	x, err := strconv.ParseFloat(n.value(1), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return x
}
