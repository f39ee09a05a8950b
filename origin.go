package mdfmst

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mdfmst/mdfmst/internal/message"
	"github.com/mdfmst/mdfmst/internal/present/network"
	"github.com/mdfmst/mdfmst/internal/problem"
)

// origin is what the file of a result said beyond the fields of a Result.
type origin struct {
	given *problem.Network
	// other is the network that it was made for, if that is not the given one.
	other  *problem.Network
	flags  []string
	faults []message.Message // of its shapes
	bill   *network.Bill
	course *network.Course
}

// underRules returns a reader for the same input with its streets laid by a version of the rules.
func (r resultReader) underRules(ctx context.Context, version int) (resultReader, error) {
	reading := &r.p.Reading
	if reading.Again == nil || version == reading.StreetRules {
		return r, nil
	}
	other, err := reading.Again(ctx, version)
	if err != nil {
		return r, r.Errorf(0, "version %d of the rules for streets made it, and the input cannot be laid by those: %w", version, err)
	}
	r.p = other
	return r, nil
}

// settle takes a result that was read for a network. A warm start is moved to the given one.
func (r resultReader) settle(result *Result, made *problem.Network) {
	result.origin.given = r.p
	if made != r.p && r.lenient && result.Tree != nil {
		result.moveTo(r.p, made)
	} else if made != r.p && !r.lenient {
		result.origin.other = made
	}
	if changed := changedFlags(result.origin.flags, r.p); changed != "" && !r.lenient {
		result.ReadNotices = append(result.ReadNotices, changed)
	}
}

// changedFlags words how those that made a result differ from a network's, or returns "". Files may have been renamed, and the
// own format has the flags in it.
func changedFlags(made []string, p *problem.Network) string {
	if made == nil || len(p.Reading.Flags) == 0 && p.Format == "tsplib" {
		return ""
	}
	key := func(flag string) string {
		name, _, _ := strings.Cut(strings.TrimPrefix(flag, "--"), " ")
		if slices.Contains(strings.Fields("nodes hubs candidates sources streets ducts keep degrees require forbid"), name) {
			return name
		}
		return flag
	}
	without := func(all, others []string) string {
		return strings.Join(slices.DeleteFunc(slices.Clone(all), func(flag string) bool {
			return slices.ContainsFunc(others, func(other string) bool { return key(other) == key(flag) })
		}), " ")
	}
	before, now := without(made, p.Reading.Flags), without(p.Reading.Flags, made)
	switch {
	case before == "" && now == "":
		return ""
	case now == "":
		return fmt.Sprintf("it was made with %s, which is missing now", before)
	case before == "":
		return fmt.Sprintf("it was made without %s", now)
	}
	return fmt.Sprintf("it was made with %s, and now there is %s", before, now)
}
