"""Compiles the command into the wheel. GOOS and GOARCH choose another platform."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.builders.wheel import WheelBuilderConfig

PLATFORM_TAGS = {
    ("linux", "amd64"): "manylinux2014_x86_64",
    ("linux", "arm64"): "manylinux2014_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
}
MODULES = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}"


class GoBuild(BuildHookInterface[WheelBuilderConfig]):
    def go(self, *args: str) -> str:
        program = shutil.which("go")
        if program is None:
            raise RuntimeError("building mdfmst from source needs Go on the PATH; a wheel from `make dist` does not")
        environment = {**os.environ, "CGO_ENABLED": "0"}
        return subprocess.check_output([program, *args], cwd=self.root, env=environment, text=True)

    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        system, processor = self.go("env", "GOOS", "GOARCH").split()
        if (system, processor) not in PLATFORM_TAGS:
            raise RuntimeError(f"mdfmst has no wheel for {system}/{processor}")
        self.folder = Path(tempfile.mkdtemp())
        program = self.folder / ("mdfmst.exe" if system == "windows" else "mdfmst")
        flags = f"-s -w -X main.release={os.environ.get('MDFMST_VERSION', 'v' + self.metadata.version)}"
        self.go("build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", str(program), "./cmd/mdfmst")
        licences = self.folder / "THIRD_PARTY_LICENSES.txt"
        licences.write_text(self.licences(), encoding="utf-8")
        files = {str(path): f"mdfmst/bin/{path.name}" for path in (program, licences)}
        build_data.update(
            force_include=files,
            force_include_editable=files,
            pure_python=False,
            tag=f"py3-none-{PLATFORM_TAGS[system, processor]}",
        )

    def licences(self) -> str:
        """Returns those of the Go modules that the command is linked with."""
        parts = []
        for line in sorted(set(self.go("list", "-deps", "-f", MODULES, "./cmd/mdfmst").split("\n")) - {""}):
            module, folder = line.split(" ", 1)
            for path in sorted(Path(folder).iterdir()):
                if path.is_file() and path.name.lower().startswith(("licen", "copying")):
                    parts.append(f"== {module}\n\n{path.read_text(encoding='utf-8', errors='replace')}")
        return "\n".join(parts)

    def finalize(self, version: str, build_data: dict[str, object], artifact_path: str) -> None:
        shutil.rmtree(self.folder)
