"""From a file name to text: bytes, compression, encodings and child processes."""
