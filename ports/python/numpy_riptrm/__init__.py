"""A complete RIPTRM in NumPy, written to be read beside docs/method.md. It does not depend on the kit."""

from .solver import DEFAULTS, Function, Result, riptrm

__all__ = ["DEFAULTS", "Function", "Result", "riptrm"]
