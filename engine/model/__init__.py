"""The spatial model: arrays in, arrays out. Nothing here opens a file.

Units are km, years, cm, tonnes and °C. A map is a flat array over the sea cells alone.
"""
