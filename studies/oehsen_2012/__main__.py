import expansion
from studies.fleets import main
from studies.oehsen_2012.side_runs import solve_sides
from studies.oehsen_2012.writing import STUDY, render

main(STUDY, lambda case, out, _: render(case, out), lambda out: solve_sides(expansion.load(STUDY), out))
