namespace Gateway.Delivery.Storage;

/// <summary>
/// The journal's tables. To change them, add a step: a journal's format is the number of steps that it has taken.
/// <see cref="Salvage"/> knows rows by their shape, so a step that changes one needs a pattern there beside the old.
/// </summary>
internal static class JournalSchema
{
    public static IReadOnlyList<string> Steps { get; } =
    [
        """
        CREATE TABLE streams (
            id INTEGER PRIMARY KEY, name TEXT NOT NULL, gateway TEXT, patient TEXT NOT NULL, simulated INTEGER NOT NULL,
            last_seq INTEGER NOT NULL DEFAULT 0, delivered_seq INTEGER NOT NULL DEFAULT 0);
        CREATE TABLE records (
            stream INTEGER NOT NULL, seq INTEGER NOT NULL, kind TEXT NOT NULL, time_ms INTEGER NOT NULL, stored_ms INTEGER,
            checksum INTEGER NOT NULL, payload BLOB NOT NULL);
        CREATE UNIQUE INDEX records_in_order ON records (stream, seq);
        CREATE INDEX records_by_kind ON records (kind, time_ms);
        CREATE TABLE drafts (
            stream INTEGER NOT NULL, kind TEXT NOT NULL, time_ms INTEGER NOT NULL, unsure INTEGER NOT NULL,
            checksum INTEGER NOT NULL, data BLOB NOT NULL);
        CREATE TABLE kept (
            patient TEXT NOT NULL, name TEXT NOT NULL, checksum INTEGER NOT NULL, value BLOB NOT NULL,
            PRIMARY KEY (patient, name));
        CREATE TABLE answers (
            id INTEGER PRIMARY KEY, patient TEXT NOT NULL, transaction_id TEXT NOT NULL, request_hash TEXT NOT NULL,
            response TEXT NOT NULL);
        """,
        """
        ALTER TABLE streams ADD COLUMN clinic_seq INTEGER;
        ALTER TABLE streams ADD COLUMN skipped_seq INTEGER;
        CREATE TABLE retention (clock_ms INTEGER);
        INSERT INTO retention VALUES (NULL);
        """,
    ];
}
