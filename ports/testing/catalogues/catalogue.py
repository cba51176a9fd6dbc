"""Serves a library's whole catalogue, or the manifolds whose names match the regular expression in the first argument."""

import re
import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "python"))
warnings.simplefilter("ignore")

from riptrm_kit import serve  # noqa: E402


def serve_catalogue(library, entries, **description):
    """`entries` maps each name to a function of the name that wraps the manifold."""
    chosen = re.compile(sys.argv[1] if len(sys.argv) > 1 else "")
    own = [create(name) for name, create in entries.items() if chosen.search(name)]
    serve(f"{library.__name__} {library.__version__}", own=own, **description)
