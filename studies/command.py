"""The command line of a study: solve its runs, and write its page."""

import argparse
from collections.abc import Callable

from expansion.errors import ExpansionError
from studies.page import write_page


def main(
    study: str, solve: Callable[[int], object], render: Callable[[], str], parallel: bool = True
) -> None:
    """`solve` gets the number of workers, which is 1 for a study that is not `parallel`."""
    parser = argparse.ArgumentParser(description=f"Solve {study} and write its page.")
    parser.set_defaults(workers=1)
    if parallel:
        parser.add_argument("--workers", type=int, help="how many cores to use")
    parser.add_argument("--stored", action="store_true", help="solve nothing; use the results in outputs/")
    arguments = parser.parse_args()
    try:
        if not arguments.stored:
            solve(arguments.workers)
        print(write_page(study, render()))
    except ExpansionError as error:
        raise SystemExit(str(error)) from None
