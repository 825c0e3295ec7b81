"""`ringcast read`"""

from argparse import Namespace

from ringcast.cli.options import TABLE_SUFFIXES, check_output, hints_of
from ringcast.formats.any_file import read_files
from ringcast.operation.understood import description, printable, save_table, standard_table


def run(arguments: Namespace) -> None:
    check_output(arguments.output, TABLE_SUFFIXES, arguments.files)
    hints = hints_of(arguments)
    readings = read_files(arguments.files, hints)
    table = standard_table(readings, hints)
    notes = list(table.attrs["notes"])
    parts = [description(reading) for reading in readings]

    output = arguments.output
    place = table.attrs["wind_at"]
    if output and place and output.suffix.lower() != ".parquet":
        notes.append(f"Only Parquet keeps the wind's place. Use {output} with --wind-at {place}.")
    parts.append("\n".join(f"Note: {printable(note)}" for note in notes))
    if output:
        save_table(output, table)
        parts.append(f"Wrote {output}")
    print("\n\n".join(filter(None, parts)))
