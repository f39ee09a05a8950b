"""Compiles the command into the wheel. GOOS and GOARCH choose another platform."""

import os
import re
import runpy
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


def _release(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in re.findall(r"\d+", version)[:3])


class GoBuild(BuildHookInterface[WheelBuilderConfig]):
    environment = {**os.environ, "CGO_ENABLED": "0"}

    def go(self, *args: str) -> str:
        return subprocess.check_output(["go", *args], cwd=self.root, env=self.environment, text=True)

    def check_go(self) -> None:
        """SystemExit gives pip the message without a traceback."""
        needed = re.findall(r"^go (\S+)", (Path(self.root) / "go.mod").read_text(), re.M)[0]
        advice = f"building mdfmst needs Go {needed} or later, from https://go.dev/dl; a wheel does not"
        if shutil.which("go") is None:
            raise SystemExit(f"Go is not on the PATH: {advice}")
        # In the project's folder Go fetches the release that is needed, if it can.
        for folder in (self.root, tempfile.gettempdir()):
            found = subprocess.run(["go", "version"], cwd=folder, capture_output=True, text=True).stdout.split()[2:3]
            if found and folder == self.root and _release(found[0]) >= _release(needed):
                return
        raise SystemExit(f"{found[0] if found else 'this Go'} is too old: {advice}")

    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        self.check_go()
        system, processor = self.go("env", "GOOS", "GOARCH").split()
        if (system, processor) not in PLATFORM_TAGS:
            raise SystemExit(f"mdfmst has no wheel for {system}/{processor}")
        self.folder = Path(tempfile.mkdtemp())
        program = self.folder / ("mdfmst.exe" if system == "windows" else "mdfmst")
        flags = f"-s -w -X main.release={os.environ.get('MDFMST_VERSION', 'v' + self.metadata.version)}"
        self.go("build", "-trimpath", "-buildvcs=false", "-ldflags", flags, "-o", str(program), "./cmd/mdfmst")
        licences = self.folder / "THIRD_PARTY_LICENSES.txt"
        collect = runpy.run_path(str(Path(self.root) / "python/licences.py"))["collect"]
        licences.write_text(collect(Path(self.root), self.environment), encoding="utf-8")
        files = {str(path): f"mdfmst/bin/{path.name}" for path in (program, licences)}
        build_data.update(
            force_include=files,
            force_include_editable=files,
            pure_python=False,
            tag=f"py3-none-{PLATFORM_TAGS[system, processor]}",
        )

    def finalize(self, version: str, build_data: dict[str, object], artifact_path: str) -> None:
        shutil.rmtree(self.folder)
