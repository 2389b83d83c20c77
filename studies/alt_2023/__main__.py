from studies.alt_2023.runs import STUDY, read_runs, solve_runs
from studies.alt_2023.text import render
from studies.command import main
from studies.page import OUTPUTS

out = OUTPUTS / STUDY
main(STUDY, lambda workers: solve_runs(out, workers), lambda: render(read_runs(out)))
