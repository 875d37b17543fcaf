"""A wheel must work away from the checkout, so it must hold the Prolog modules and the domains."""

import os
import shutil
import subprocess
import sys
import zipfile

from support import ROOT


def test_the_wheel_is_complete(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in ("gocos_pl", "prolog", "domains"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    build = f"import setuptools.build_meta as backend; backend.build_wheel({str(tmp_path)!r})"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    shutil.rmtree(source)

    def files(folder, pattern):
        return {path.relative_to(folder) for path in folder.glob(pattern)}

    # An editable install would quietly supply what is missing, so the files are compared too.
    assert files(site, "gocos_pl/**/*.py") == files(ROOT, "gocos_pl/**/*.py")
    modules = files(ROOT, "prolog/**/*.pl") - files(ROOT, "prolog/tests/**/*.pl")
    assert files(site / "gocos_pl", "prolog/**/*.pl") == modules
    options = {"cwd": site, "env": {**os.environ, "XDG_CACHE_HOME": str(tmp_path)}, "check": True}
    for arguments in (["examples", "household"], ["synth", "household.pl", "--verify"]):
        subprocess.run([sys.executable, "-m", "gocos_pl", *arguments], **options)
