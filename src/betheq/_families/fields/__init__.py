"""The open SU(2) chain with a field on each end. Start with chain.py; wronskian.py has its Q-system and its energy."""
