"""Running tasks on cores or a cluster, keeping their results in checkpoints, and writing files safely.

There is no mathematics here. Start with runner.py.
"""
