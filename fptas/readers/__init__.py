"""Problems from files. docs/formats.md describes the formats and how they are told apart."""

from fptas.model.reading import Reading
from fptas.readers.flags import FORMATS, add_reader_arguments
from fptas.readers.formats import read_from_arguments, read_problem
from fptas.readers.lists.native import instance_json

__all__ = [
    "FORMATS",
    "Reading",
    "add_reader_arguments",
    "instance_json",
    "read_from_arguments",
    "read_problem",
]
