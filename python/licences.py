"""Prints the licences of all that the command is linked with. Its arguments go to `go list`."""

import subprocess
import sys
from pathlib import Path

_NAMES = ("licen", "copying", "notice", "patents")
_FORMAT = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}\t{{$.Dir}}{{end}}{{end}}"


def _texts(folder: Path) -> list[Path]:
    """FreeType keeps its licences in a folder, and the Go fonts keep theirs in a README."""
    found = [path for path in folder.glob("*") if path.name.lower().startswith(_NAMES)]
    inside = [path for entry in found if entry.is_dir() for path in entry.iterdir()]
    return [path for path in (*found, *inside, *folder.glob("ttfs/README")) if path.is_file()]


def collect(root: Path, environment: dict[str, str] | None = None, *flags: str) -> str:
    def go(*arguments: str) -> str:
        return subprocess.check_output(["go", *arguments], cwd=root, env=environment, text=True)

    files = dict.fromkeys(_texts(Path(go("env", "GOROOT").strip())), "The Go standard library")
    for line in filter(None, go("list", "-deps", *flags, "-f", _FORMAT, "./cmd/mdfmst").split("\n")):
        module, top, package = line.split("\t")
        for folder in (Path(package), *Path(package).parents):
            if folder.is_relative_to(top):
                files.update(dict.fromkeys(_texts(folder), module))
    ordered = sorted(files.items(), key=lambda item: (item[1], item[0]))
    return "\n".join(f"== {owner}: {path.name}\n\n{path.read_text('utf-8', 'replace')}" for path, owner in ordered)


if __name__ == "__main__":
    sys.stdout.buffer.write(collect(Path.cwd(), None, *sys.argv[1:]).encode())
