import os
import subprocess
import sys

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
    run(sys.executable, "-m", "venv", "env")
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "python", "-m", "pip", "install", "--quiet", *tmp_path.glob("mdfmst-*.whl"))
    bare = {"env": {"PATH": "", "HOME": str(tmp_path)}}
    assert f"at {tmp_path / 'env'}" in run(scripts / "mdfmst", "version", **bare)
    run(scripts / "mdfmst", "generate", "alm", "--centrals", "200", "--group", "2", "-o", "a.tsp", **bare)
    assert run(scripts / "python", "-c", SCRIPT, **bare) == "11148.0 optimal False\n"
