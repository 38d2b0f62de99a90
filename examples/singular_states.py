"""States with Bethe roots at ±i/2, where the Bethe equations read 0/0, need no special care."""

import betheq

for state in betheq.solve((6, 3)).select(singular=True):
    print(state)
    print("  exact Q[1,0], lowest power first:", state.orbit.q(), "where", state.orbit.polynomial, "= 0 at theta")
    (level,) = state.bethe_roots()
    for root, residual in zip(level.roots, level.residuals):
        print(f"  u = {complex(root):.6f}:", "ill-defined" if residual is None else "Bethe equation holds")
