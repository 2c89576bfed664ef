"""The package has the version of the library beside it."""

import re
from pathlib import Path

from setuptools import setup

configure = (Path(__file__).resolve().parents[2] / "configure.ac").read_text()
setup(version=re.findall(r"AC_INIT\(\[ftct\], \[(.+?)\]", configure)[0])
