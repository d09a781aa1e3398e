"""Tables with one item a row: delimited text, Markdown and workbooks."""
