import os
import subprocess
import sys
import zipfile

from conftest import ROOT

SCRIPT = """
import sys, mdfmst
result = mdfmst.solve("a.tsp", finisher="highs", proof="a.proof")
print(result.upper_bound, mdfmst.verify("a.tsp", result, proof="a.proof").status, "numpy" in sys.modules)
"""


def test_the_wheel_works_in_a_fresh_environment_with_an_empty_path(tmp_path):
    def run(*command, **options):
        return subprocess.run(command, cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True, **options).stdout

    run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--no-build-isolation", ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("mdfmst-*.whl"))) as wheel:
        licences = wheel.read("mdfmst/bin/THIRD_PARTY_LICENSES.txt").decode()
        metadata = wheel.read(next(name for name in wheel.namelist() if name.endswith("METADATA"))).decode()
    for needed in ("The FreeType Project LICENSE", "SIL OPEN FONT LICENSE", "Bigelow", "The Go standard library"):
        assert needed in licences
    assert "License-Expression: MIT" in metadata
    run(sys.executable, "-m", "venv", "env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "python", "-m", "pip", "install", "--quiet", *tmp_path.glob("mdfmst-*.whl"))
    bare = {"env": {"PATH": "", "HOME": str(tmp_path)}}
    assert f"at {tmp_path / 'env'}" in run(scripts / "mdfmst", "version", **bare)
    run(scripts / "mdfmst", "generate", "alm", "--centrals", "200", "--group", "2", "-o", "a.tsp", **bare)
    assert run(scripts / "python", "-c", SCRIPT, **bare) == "11148.0 optimal False\n"


def test_an_old_go_is_named_without_a_traceback(tmp_path):
    (tmp_path / "go").write_text("#!/bin/sh\necho go version go1.19.8 linux/amd64\n")
    (tmp_path / "go").chmod(0o755)
    command = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", ROOT]
    done = subprocess.run(command, cwd=tmp_path, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.returncode and "go1.19.8 is too old" in done.stderr and "Traceback" not in done.stderr
