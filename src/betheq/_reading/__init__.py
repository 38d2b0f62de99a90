"""What users type or save, parsed and never evaluated: text, arithmetic, angles and files of numbers.

Start with numbers.py, which reads an exact complex number. number_file.py reads a file of them.
"""
