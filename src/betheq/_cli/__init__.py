"""The command line, which only parses options and prints. Start with commands.py."""
