"""The examples at the end of each command's help. The tests run them."""

SOLVE = """
betheq solve 4,2,1                                 # SU(3), or any gl(N|M)
betheq solve -L 8 -M 4                             # the Heisenberg chain
betheq solve -L 4 -M 3 --spin 1                    # higher spin
betheq solve 3,2,1 --sites 2,1/2,1                 # any sites
betheq solve 2,2 --inhomogeneities 0,1/2,1,3       # inhomogeneous
betheq solve -L 3 -M 4 --sl2                       # sl(2)
betheq solve --oscillators '0 0|1 1 1 1|0 0'       # psu(2,2|4)
betheq solve 2,1,1 --twist 0,pi/3,2.5 --numeric    # twisted
betheq solve -L 6 -M 2 --delta 0.3                 # XXZ
betheq solve 3,2,1 --open                          # free ends
betheq solve 3,2 --open --fields 0.7,0.45          # a field on each end
betheq solve 4,4 --lowest 3 --hamiltonian S.S      # some of the states
betheq solve 17,15 --spinons 2 --numeric           # a part of a long chain
"""
SPECTRUM = """
betheq spectrum -L 6                                        # SU(2)
betheq spectrum -L 5 --algebra 'gl(2|1)' --particles 2,1,2  # the t-J model
betheq spectrum -L 4 --spin 1                               # higher spin
betheq spectrum -L 4 --twist pi/2                           # twisted
betheq spectrum -L 4 --delta 2                              # XXZ
betheq spectrum -L 4 --open --fields 0.7,0.45               # open
betheq spectrum -L 6 --levels -o su2.json                   # level by level
"""
COUNT = """
betheq count 10,10 --momentum 0
betheq count -L 30 -M 10 --sl2
"""
STATE = """
betheq state 1,3,5/2,4,6                                # by its tableau
betheq state 1,2,4/3,5 --open                           # of another chain
betheq state -L 4 -M 2 --spin 1 --tableau 1,1,2,3,4,4/2,3
betheq state 12,4 -I -3/2..3/2                          # by quantum numbers
betheq state --ground 100,100 --hamiltonian S.S -o ground.csv
betheq state --ground -L 100 -M 50 --delta 1/2          # XXZ
"""
IDENTIFY = """
betheq identify 4,2 --roots -0.1625,0.1625
betheq identify 4,2 --roots 0.5546+0.5125i,0.5546-0.5125i --digits 50
betheq identify 2,1,1 --roots '-0.5 0.5 | 0' --path aaa
"""
SHOW = """
betheq show su2.json --levels                      # of a saved spectrum
betheq show su2.json --lowest 3 --hamiltonian S.S  # the ground state first
betheq show su2.json --singular --momentum 0 -o table.tex
betheq show su2.json --state 7 --digits 50
"""
VERIFY = """
betheq verify su2.json
"""
PLOT = """
betheq plot su2.json -o spectrum.pdf --size 8.6x6cm --no-title
betheq plot su2.json -o roots.png --state 7
betheq plot su2.json -o density.svg --kind density
"""
EQUATIONS = """
betheq equations 4,2,1 --path asa
betheq equations 3,3 --format mathematica -o equations.m
"""
