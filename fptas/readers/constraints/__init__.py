"""Linear constraints: OPB, LP, MPS and LattE."""
