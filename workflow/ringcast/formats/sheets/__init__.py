"""Tables in no agency's format, as sheets: text, workbooks and objects in Python."""
