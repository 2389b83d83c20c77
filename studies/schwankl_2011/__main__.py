import expansion
from studies.fleets import main
from studies.schwankl_2011.months import STUDY
from studies.schwankl_2011.side_runs import solve_sides
from studies.schwankl_2011.writing import render

main(STUDY, render, lambda out: solve_sides(expansion.load(STUDY), out))
