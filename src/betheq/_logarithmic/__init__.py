"""Real Bethe roots from the logarithmic equations: guessed in doubles, refined and proved in balls."""
