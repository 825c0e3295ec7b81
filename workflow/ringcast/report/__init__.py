"""The HTML report: pages, tables and figures made from the studies' results."""
