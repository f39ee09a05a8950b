package main

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst"
	"github.com/mdfmst/mdfmst/internal/files/format"
	"github.com/mdfmst/mdfmst/internal/message"
)

func verifyCommand() *cli.Command {
	return &cli.Command{
		Name: "verify", Usage: "check a result's tree, its bound and a proof, in exact arithmetic", ArgsUsage: "FILE RESULT",
		Description: "RESULT is a JSON result, or a list of edges from any solver. Give the same\n" +
			"flags for reading FILE as when solving. A fault exits with 1. A claim\n" +
			"that is neither certified nor shown to be false is reported, and exits with 1 under --strict.\n\n" +
			"Example:\n  mdfmst verify sites.csv result.json --proof result.proof",
		Flags: withInputFlags(
			textFlag("proof", "also check the proof in `FILE`, which solve --proof wrote"),
			switchFlag("strict", "also exit with 1 if the result claims more than is certified"),
			jsonFlag(),
		),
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
	certificate, err := certify(c, in, result)
	if err != nil {
		return err
	}
	if err := reportCertificate(c, result, certificate); err != nil {
		return err
	}
	if c.Bool("strict") && certificate.Unproven != "" {
		return message.Errorf("%s: not certified: %s", message.File(displayName(c.Args().Get(1))), shortfall(c, result, certificate))
	}
	return nil
}

func reportCertificate(c *cli.Context, result *mdfmst.Result, certificate mdfmst.Certificate) error {
	var tolerance *float64
	if certificate.Status == mdfmst.Optimal {
		tolerance = &certificate.Tolerance
	}
	if c.Bool("json") {
		return json.NewEncoder(os.Stdout).Encode(struct {
			Version         int           `json:"version"`
			Status          mdfmst.Status `json:"status"`
			LowerBound      *float64      `json:"lower_bound"`
			LagrangianBound *float64      `json:"lagrangian_bound"`
			UpperBound      *float64      `json:"upper_bound"`
			Gap             *float64      `json:"gap"`
			Tolerance       *float64      `json:"tolerance"`
			RestsOnSearch   bool          `json:"rests_on_search"`
		}{
			jsonVersion, certificate.Status, format.Finite(certificate.LowerBound), format.Finite(certificate.LagrangianBound),
			format.Finite(certificate.UpperBound), format.Finite(certificate.Gap), tolerance, certificate.Unproven != "",
		})
	}
	s := describeCertificate(result, certificate, c.IsSet("proof"))
	if certificate.Unproven != "" {
		s.line("not certified", "%s", shortfall(c, result, certificate))
	}
	return writeText(os.Stdout, s.String())
}

// shortfall words a claim that goes beyond a certificate.
func shortfall(c *cli.Context, result *mdfmst.Result, certificate mdfmst.Certificate) message.Message {
	claim := unprovenClaim(result, certificate.Unproven)
	if c.IsSet("proof") {
		return message.New("%s: the proof falls short of that claim, and shows only the bound %s", claim, costBelow(certificate.LowerBound))
	}
	return message.New("%s rests on the search; see {--proof}", claim)
}

// unprovenClaim words what a result says in a field.
func unprovenClaim(result *mdfmst.Result, field string) string {
	switch {
	case field == "lower_bound":
		return "the lower bound " + costBelow(result.LowerBound)
	case field == "status" && result.Tree != nil:
		return "that the tree is " + string(result.Status)
	case field == "status":
		return "that the instance is " + string(result.Status)
	}
	return ""
}

// certify names the file in which a fault lies.
func certify(c *cli.Context, in input, result *mdfmst.Result) (certificate mdfmst.Certificate, err error) {
	blame := func(err error) error {
		switch {
		case err == nil:
			return nil
		case errors.Is(err, mdfmst.ErrProof):
			return message.Errorf("%s: %w", message.File(displayName(c.String("proof"))), err)
		}
		return message.Errorf("%s: %w", message.File(displayName(c.Args().Get(1))), err)
	}
	if !c.IsSet("proof") {
		certificate, err = mdfmst.Verify(c.Context, in.Instance, result)
		return certificate, blame(err)
	}
	err = withFile(c.String("proof"), func(proof io.Reader) error {
		certificate, err = mdfmst.VerifyProof(c.Context, in.Instance, result, proof)
		return blame(err)
	})
	return certificate, err
}

func describeCertificate(result *mdfmst.Result, c mdfmst.Certificate, withProof bool) *sheet {
	s := new(sheet)
	if result.Tree != nil {
		s.line("certified", "the tree is a solution of cost %s", cost(c.UpperBound))
	}
	switch {
	case c.Status == mdfmst.Infeasible:
		s.line("certified", "the instance is infeasible")
	case c.Status == mdfmst.Optimal && c.Tolerance > 0:
		s.line("certified", "no solution costs less, to within %s, so the tree is optimal", tolerated(c.Tolerance))
	case c.Status == mdfmst.Optimal:
		s.line("certified", "no solution costs less than %s: a gap of 0%%, so the tree is optimal", costBelow(c.LowerBound))
	case math.IsInf(c.LagrangianBound, -1) && !withProof:
		s.line("no bound", "the result has no multipliers")
	case result.Tree == nil:
		s.line("certified", "no solution costs less than %s", costBelow(c.LowerBound))
	default:
		s.line("certified", "no solution costs less than %s: a gap of %s", costBelow(c.LowerBound), percent(c.Gap))
	}
	return s
}
