package message_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/mdfmst/mdfmst/internal/message"
)

func TestPlacesAndOptionsSurviveWrapping(t *testing.T) {
	inner := message.Errorf("%.3q is {%d%%} %w; give {--column %s=%s} or {--quiet}", "--metric x", 5, io.EOF, "cost", "Price (€)")
	err := fmt.Errorf("first %w", message.Errorf("%s: %w", message.Place("f", 3, "f: line 3"), inner))
	const want = `first f: line 3: "--m" is {5%} EOF; give --column 'cost=Price (€)' or --quiet`
	parts := message.Of(err)
	if err.Error() != want || parts.String() != want || !errors.Is(err, io.EOF) {
		t.Errorf("got %q", parts)
	}
	typed := slices.DeleteFunc(parts, func(p message.Part) bool { return p.File == "" && p.Option == "" })
	if len(typed) != 3 || typed[0].Line != 3 || typed[1].Value != "cost=Price (€)" || typed[2].Option != "quiet" {
		t.Errorf("got %#v", typed)
	}
}

func TestTheUsersTextIsNeverAnOption(t *testing.T) {
	if m := message.New("%s", "{--metric x}"); len(m) != 1 || m[0].Option != "" {
		t.Errorf("got %#v", m)
	}
}
