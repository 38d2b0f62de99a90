"""The saved formats, JSON and HDF5, and the checkpoints of earlier versions.

Start with header.py, which says what every format holds. document.py is JSON, and hdf5_file.py is HDF5.
"""
