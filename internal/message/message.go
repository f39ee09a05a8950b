// Package message holds errors and notices as parts, so that the command and the Python package can
// each word their places and options in their own way.
package message

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// Part is plain text, a place in a file, or an option. Text is always the command's wording.
type Part struct {
	Text   string `json:"text"`
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Option string `json:"option,omitempty"`
	Value  string `json:"value,omitempty"`
}

// Message is a notice, the text of an error, or a piece of either.
type Message []Part

func (m Message) String() string {
	var text strings.Builder
	for _, part := range m {
		text.WriteString(part.Text)
	}
	return text.String()
}

// File names a file.
func File(name string) Message { return Message{{Text: name, File: name}} }

// Place names a line of a file in the given words.
func Place(file string, line int, words string) Message {
	return Message{{Text: words, File: file, Line: line}}
}

// Option names a flag with its value, which may be empty, as a shell takes it.
func Option(name, value string) Message {
	text := "--" + name
	if strings.ContainsAny(value, " ()[]$&;|<>*?\"\\`") {
		text += " '" + value + "'"
	} else if value != "" {
		text += " " + value
	}
	return Message{{Text: text, Option: name, Value: value}}
}

// New is fmt.Sprintf that keeps the parts of messages and errors among the arguments. In the format, and only
// there, {--name} and {--name value} stand for an Option. The value may have verbs.
func New(format string, args ...any) Message {
	if false {
		_ = fmt.Sprintf(format, args...) // lets vet check the callers
	}
	return compose(format, args).Message
}

// Errorf is New for an error, which wraps those that are given for %w.
func Errorf(format string, args ...any) error {
	if false {
		_ = fmt.Errorf(format, args...) // lets vet check the callers
	}
	return compose(format, args)
}

type failure struct {
	Message
	causes []error
}

func (f *failure) Error() string   { return f.String() }
func (f *failure) Unwrap() []error { return f.causes }

func compose(format string, args []any) *failure {
	f, option := new(failure), -1 // where the parts of an open option start
	for format != "" {
		length := 1
		switch {
		case strings.HasPrefix(format, "%%"):
			length = 2
			f.Message = append(f.Message, Part{Text: "%"})
		case format[0] == '%' && len(args) > 0:
			length = 2 + strings.IndexFunc(format[1:], func(r rune) bool { return r >= 'A' })
			f.add(format[:length], args[0])
			args = args[1:]
		case strings.HasPrefix(format, "{--"):
			length, option = len("{--"), len(f.Message)
		case format[0] == '}' && option >= 0:
			name, value, _ := strings.Cut(f.Message[option:].String(), " ")
			f.Message = append(f.Message[:option], Option(name, value)...)
			option = -1
		default:
			length += strings.IndexAny(format[1:]+"%", "%{}")
			f.Message = append(f.Message, Part{Text: format[:length]})
		}
		format = format[length:]
	}
	return f
}

func (f *failure) add(verb string, arg any) {
	switch arg := arg.(type) {
	case Message:
		f.Message = append(f.Message, arg...)
	case error:
		f.Message = append(f.Message, Of(arg)...)
		if verb == "%w" {
			f.causes = append(f.causes, arg)
		}
	default:
		f.Message = append(f.Message, Part{Text: fmt.Sprintf(verb, arg)})
	}
}

// Of returns an error's parts. What other wrappers have put around them is plain text.
func Of(err error) Message {
	var inner *failure
	if errors.As(err, &inner) {
		if before, after, found := strings.Cut(err.Error(), inner.Error()); found {
			return append(append(Message{{Text: before}}, inner.Message...), Part{Text: after})
		}
	}
	return Message{{Text: err.Error()}}
}

// Join puts a separator between messages.
func Join(messages []Message, separator string) (joined Message) {
	for k, m := range messages {
		if k > 0 {
			joined = append(joined, Part{Text: separator})
		}
		joined = append(joined, m...)
	}
	return joined
}

// Texts words messages as the command does.
func Texts(messages []Message) (texts []string) {
	for _, m := range messages {
		texts = append(texts, m.String())
	}
	return texts
}

// Plain makes a message of each text.
func Plain(texts ...string) (messages []Message) {
	for _, text := range texts {
		messages = append(messages, Message{{Text: text}})
	}
	return messages
}

type listenerKey struct{}

// Listening returns a context that hears the notices which a public function can return only as text.
func Listening(ctx context.Context, hear func([]Message)) context.Context {
	return context.WithValue(ctx, listenerKey{}, hear)
}

// Tell passes notices to the context's listener, if it has one, and returns their texts.
func Tell(ctx context.Context, notices []Message) []string {
	if hear, listening := ctx.Value(listenerKey{}).(func([]Message)); listening {
		hear(notices)
	}
	return Texts(notices)
}
