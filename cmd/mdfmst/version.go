package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"

	"github.com/urfave/cli/v2"

	"github.com/mdfmst/mdfmst/internal/exact/highs"
)

// release is set by `make dist`.
var release string

func version() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" && build.Main.Version != "(devel)" {
		return build.Main.Version
	}
	return "devel"
}

func versionCommand() *cli.Command {
	return &cli.Command{
		Name: "version", Usage: "print the version, and which HiGHS is found",
		Description: "Example:\n  mdfmst version",
		Flags:       []cli.Flag{highsFlag()},
		Action:      interruptible(printVersion),
	}
}

func printVersion(c *cli.Context) error {
	if err := needArguments(c, 0); err != nil {
		return err
	}
	text := fmt.Sprintf("mdfmst %s (%s, %s/%s)\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	library, err := highs.Find(c.Context, c.String("highs-library"))
	if err == nil {
		text += fmt.Sprintf("HiGHS %s at %s\n", library.Version, library.Path)
	} else if errors.Is(err, highs.ErrNotFound) {
		text, err = text+err.Error()+"\n", nil
	}
	return errors.Join(writeText(os.Stdout, text), err)
}
