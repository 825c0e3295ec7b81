"""Bringing a record that an earlier release stored up to schema.sql, without losing a row."""

RECORD_VERSION = 3  # which only added the tables `kp` and `kp_outlooks`
# Version 2 gave these the column `model`, in their key. SQLite cannot alter a key in place.
OF_A_MODEL = ("forecasts", "chances", "forecasts_by_then", "chances_by_then")


def migration(version: int, tables: list[str], schema: str) -> str:
    """Write the SQL for a record of this version that has these tables, or for a new one."""
    rebuilt = [name for name in OF_A_MODEL if name in tables and version < 2]
    statements = [f"ALTER TABLE {name} RENAME TO earlier_{name};" for name in rebuilt]
    statements.append(schema)
    for name in rebuilt:
        statements.append(f"INSERT INTO {name} SELECT *, 'ringcast' FROM earlier_{name};")
        statements.append(f"DROP TABLE earlier_{name};")
    return "\n".join(["BEGIN;", *statements, f"PRAGMA user_version = {RECORD_VERSION};", "COMMIT;"])
