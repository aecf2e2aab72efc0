"""The SQLite file: reports, access and the outbox."""
