"""The closed XXZ chain, with a twist or without. Start with chain.py; wronskian.py has its Q-system and its energy."""
