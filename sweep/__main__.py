"""`python -m dvsweep` is the `dvsweep` command."""

from .cli import main

main()
