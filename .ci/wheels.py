"""Check that the default install and each extra resolve to wheels alone, on every supported system.

It needs uv. `WITHOUT_WHEELS` lists the exceptions, which the README gives too.
"""

import os
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

PROJECT = Path(__file__).parents[1] / "pyproject.toml"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = {
    "Linux": "x86_64-manylinux_2_28",
    "macOS": "aarch64-apple-darwin",
    "Intel macOS": "x86_64-apple-darwin",
    "Windows": "x86_64-pc-windows-msvc",
}
FOR_DEVELOPERS = ("test", "lint", "benchmarks")
# By system, Python and extra. PyTorch and ONNX Runtime no longer build for Intel Macs.
WITHOUT_WHEELS = {("Intel macOS", "3.14", ""), *(("Intel macOS", python, "train") for python in PYTHONS)}
ENVIRONMENT = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "14.0"}


def failure(system: str, python: str, extras: list[str]) -> str:
    command = ["uv", "pip", "compile", "--quiet", "--native-tls", "--only-binary", ":all:", str(PROJECT)]
    command += ["--python-platform", SYSTEMS[system], "--python-version", python]
    done = subprocess.run(
        command + [f"--extra={extra}" for extra in extras], capture_output=True, text=True, env=ENVIRONMENT
    )
    return " ".join(done.stderr.split()) or "failed" if done.returncode else ""


def check(system: str, python: str, extras: list[str]) -> list[str]:
    """The problems. Extras are tried one by one only where they fail together."""
    excepted = [extra for extra in ("", *extras) if (system, python, extra) in WITHOUT_WHEELS]
    expected = [extra for extra in extras if extra not in excepted]
    if "" in excepted or not (together := failure(system, python, expected)):
        return []
    alone = {extra: failure(system, python, [extra] if extra else []) for extra in ("", *expected)}
    reasons = {extra or "the default": reason for extra, reason in alone.items() if reason}
    return [
        f"{system}, Python {python}, {name}: {why[:300]}"
        for name, why in (reasons or {"all": together}).items()
    ]


def main() -> int:
    optional = tomllib.loads(PROJECT.read_text(encoding="utf-8"))["project"]["optional-dependencies"]
    extras = [extra for extra in optional if extra not in FOR_DEVELOPERS]
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda where: check(*where, extras), product(SYSTEMS, PYTHONS))
        problems = [problem for own in found for problem in own]
    print("\n".join(problems) or "Every install resolves to wheels.")
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main())
