"""Checks a Fourier certificate in ball arithmetic, with none of the solver's code.

docs/certificates.md describes the file and what a passed check proves.
"""
