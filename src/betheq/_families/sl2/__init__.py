"""The periodic sl(2) chain of any negative spin, whose Bethe roots are all real.

Start with chain.py. solver.py works in the roots themselves, with the equations of circuits.py.
"""
