package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/files/format"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", Usage: "check a result's tree and recompute its bound", ArgsUsage: "FILE RESULT",
		Description: "RESULT is a JSON result, or a list of edges from any solver. Give the same\n" +
			"--centrals and --min-degree as when solving. A fault exits with 1.\n\n" +
			"Example:\n  mdfmst verify sites.csv result.json",
		Flags:  withInputFlags(jsonFlag()),
		Action: interruptible(verify),
	}
}

func verify(c *cli.Context) error {
	if err := needArguments(c, 2); err != nil {
		return err
	}
	in, result, err := readInputAndResult(c)
	if err != nil {
		return err
	}
	certificate, err := mdfmst.Verify(c.Context, in.Instance, result)
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(c.Args().Get(1)), err)
	}
	unchecked := restsOnSearch(result, certificate)
	if c.Bool("json") {
		return json.NewEncoder(os.Stdout).Encode(struct {
			Version         int           `json:"version"`
			Status          mdfmst.Status `json:"status"`
			LowerBound      *float64      `json:"lower_bound"`
			LagrangianBound *float64      `json:"lagrangian_bound"`
			UpperBound      *float64      `json:"upper_bound"`
			Gap             *float64      `json:"gap"`
			RestsOnSearch   bool          `json:"rests_on_search"`
		}{
			jsonVersion, certificate.Status, format.Finite(certificate.LowerBound), format.Finite(certificate.LagrangianBound),
			format.Finite(certificate.UpperBound), format.Finite(certificate.Gap), unchecked != "",
		})
	}
	s := describeCertificate(result, certificate)
	if unchecked != "" {
		s.line("not certified", "%s rests on the search", unchecked)
	}
	return writeText(os.Stdout, s.String())
}

func describeCertificate(result *mdfmst.Result, c mdfmst.Certificate) *sheet {
	s := new(sheet)
	if result.Tree != nil {
		s.line("certified", "the tree is a solution of cost %s", cost(c.UpperBound))
	}
	switch {
	case c.Status == mdfmst.Infeasible:
		s.line("certified", "the instance is infeasible")
	case c.Status == mdfmst.Optimal:
		s.line("certified", "no solution costs less than %s: a gap of %s, so the tree is optimal", cost(c.LowerBound), percent(c.Gap))
	case math.IsInf(c.LagrangianBound, -1):
		s.line("no bound", "the result has no multipliers")
	case result.Tree == nil:
		s.line("certified", "no solution costs less than %s", cost(c.LowerBound))
	default:
		s.line("certified", "no solution costs less than %s: a gap of %s", cost(c.LowerBound), percent(c.Gap))
	}
	return s
}

// restsOnSearch returns the claim that goes beyond the certificate, or "".
func restsOnSearch(result *mdfmst.Result, c mdfmst.Certificate) string {
	switch {
	case c.Status == mdfmst.Optimal || c.Status == mdfmst.Infeasible || len(result.Finishers) == 0 && result.Status != mdfmst.Optimal:
		return ""
	case result.Status == mdfmst.Optimal:
		return "that the tree is optimal"
	case result.Status == mdfmst.Infeasible:
		return "that the instance is infeasible"
	case result.LowerBound > c.LowerBound+1e-9*math.Abs(c.LowerBound):
		return "the lower bound " + cost(result.LowerBound)
	}
	return ""
}
