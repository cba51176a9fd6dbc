"""A test for each law. Run it with `python3 -m pytest`."""

from riptrm_pytest import laws

test_laws = laws("port.py")
