"""ctypes cannot see the headers, so this holds the package's prototypes to them."""

import re
import unittest
from pathlib import Path

from ftct._library import PROTOTYPES

INCLUDE = Path(__file__).resolve().parents[2] / "include"
PLAIN = {"int64_t": "int64", "size_t": "size", "ftct_status": "int", "ftct_axis_kind": "int",
         "MPI_Fint": "int", "int": "int", "double": "double", "bool": "bool", "void": "void"}


def spellings(declaration):
    """Those that the package may use for a C declaration such as `const double *points`."""
    base, stars = declaration.replace("const ", "").split()[0], declaration.count("*")
    if stars == 0:
        return {PLAIN[base], "status"} if base == "ftct_status" else {PLAIN[base]}
    if base == "char" or base == "void" or base not in PLAIN:
        return {("text" if base == "char" else "pointer") + "&" * (stars - 1)}
    return {PLAIN[base] + "[]", PLAIN[base] + "&", "pointer"}


class Prototypes(unittest.TestCase):
    def test_they_are_those_of_the_headers(self):
        headers = "".join(path.read_text() for path in INCLUDE.rglob("*.h"))
        for result, name, *arguments in filter(None, map(str.split, PROTOTYPES.splitlines())):
            with self.subTest(name):
                head, tail = re.search(rf"FTCT_API ([^;(]*ftct_{name})\((.*?)\)", headers,
                                       re.DOTALL).groups()
                declarations = [head] + (tail.split(",") if tail != "void" else [])
                self.assertEqual(len(declarations), 1 + len(arguments))
                for declaration, spelling in zip(declarations, [result, *arguments]):
                    self.assertIn(spelling, spellings(declaration))
