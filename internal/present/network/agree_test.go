package network_test

import (
	"encoding/json"
	"regexp"
	"testing"

	"github.com/mdfmst/mdfmst/internal/dev/testkit"
	"github.com/mdfmst/mdfmst/internal/present/network"
)

type claims struct {
	Bill   network.Bill
	Course network.Course
}

func parsed(t *testing.T, text string) *claims {
	c := new(claims)
	testkit.Check(t, json.Unmarshal([]byte(text), c))
	return c
}

func (c *claims) agree(actual *claims) bool {
	return c.Bill.Agrees(&actual.Bill) && c.Course.Agrees(&actual.Course)
}

func TestAChangeToAnyFieldOfABillOrACourseIsNoticed(t *testing.T) {
	const item = `{"rule": "1", "existing": true, "count": 1, "length_m": 1, "cost": 1}`
	const text = `{"bill": {"total": 1, "backbone": [` + item + `], "site_links": [` + item + `], "hubs": [` + item + `], "sources": ` + item + `, "unserved": ` + item +
		`, "served": 1, "cost_per_served_site": 1, "longest_distance_m": 1, "root": "1"}, "course": {"metres": 1, "lines": [[1, 1]]}}`
	actual := parsed(t, text)
	for _, at := range regexp.MustCompile(`1|true`).FindAllStringIndex(text, -1) {
		changed := text[:at[0]] + map[string]string{"1": "2", "true": "false"}[text[at[0]:at[1]]] + text[at[1]:]
		if parsed(t, changed).agree(actual) {
			t.Errorf("%s agrees", changed)
		}
	}
	rounded := parsed(t, regexp.MustCompile(`_m": 1`).ReplaceAllString(text, `_m": null`))
	if rounded.Bill.Total += 1e-10; !rounded.agree(actual) || !actual.agree(rounded) {
		t.Error("a last digit, or a length that is not known, makes a difference")
	}
}
