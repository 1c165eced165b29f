using Gateway.Motion;
using Microsoft.Data.Sqlite;

namespace Gateway.Pipeline.Delivery.Storage;

/// <summary>The journal's SQLite file: its format, and short ways to run a statement. Parameters are $1, $2 and so on.</summary>
internal sealed class JournalFile : IDisposable
{
    public const int FormatVersion = 1;

    /// <summary>Most commits change one small row. Small pages keep down what that costs the card.</summary>
    public const int PageBytes = 1024;

    private const int MostPlausibleVersion = 100;

    private const string Schema = """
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
        """;

    private readonly SqliteConnection _connection;

    private JournalFile(string path, SqliteOpenMode mode) => _connection = new(
        new SqliteConnectionStringBuilder { DataSource = path, Mode = mode, Pooling = false, DefaultTimeout = 5 }.ToString());

    /// <summary>The pages in use, which is the file's size once free pages have been given back.</summary>
    public long UsedBytes => (Number("PRAGMA page_count") - Number("PRAGMA freelist_count")) * PageBytes;

    /// <summary>Opens or creates the file. Every commit is on the disk when it returns.</summary>
    public static JournalFile OpenToWrite(string path) => Open(path, SqliteOpenMode.ReadWriteCreate, (file, version) =>
    {
        if (version == 0) file.Run($"PRAGMA page_size = {PageBytes}; PRAGMA auto_vacuum = INCREMENTAL");
        file.Run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 2000000");
        file.Run("PRAGMA cache_size = -512; PRAGMA cell_size_check = ON; PRAGMA temp_store = MEMORY");
        if (version == 0) file.InTransaction(() => file.Run($"{Schema} PRAGMA user_version = {FormatVersion}"));
    });

    /// <summary>Reads beside a running gateway.</summary>
    public static JournalFile OpenToRead(string path) => Open(path, SqliteOpenMode.ReadOnly, (_, _) => { });

    public int Run(string sql, params object?[] values)
    {
        using var command = Command(sql, values);
        return command.ExecuteNonQuery();
    }

    /// <summary>The first column of the first row; 0 if there is none, or it is null.</summary>
    public long Number(string sql, params object?[] values)
    {
        using var command = Command(sql, values);
        return command.ExecuteScalar() as long? ?? 0;
    }

    public List<T> Rows<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) => [.. Scan(sql, read, values)];

    /// <summary>Reads rows only as they are asked for.</summary>
    public IEnumerable<T> Scan<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values)
    {
        using var command = Command(sql, values);
        using var reader = command.ExecuteReader();
        while (reader.Read()) yield return ReadRow(reader, read);
    }

    /// <summary>After a failure the file must be disposed, which rolls back whatever SQLite has not already.</summary>
    public void InTransaction(Action change)
    {
        Run("BEGIN IMMEDIATE");
        change();
        Run("COMMIT");
    }

    /// <summary>Gives free pages back to the disk.</summary>
    public void Shrink() => Rows("PRAGMA incremental_vacuum", _ => 0);

    public void Dispose() => _connection.Dispose();

    private static T ReadRow<T>(SqliteDataReader reader, Func<SqliteDataReader, T> read)
    {
        try
        {
            return read(reader);
        }
        catch (Exception fault) when (fault is InvalidOperationException or ArgumentException)
        {
            throw new InvalidDataException("a row holds a value of the wrong type", fault);
        }
    }

    private static JournalFile Open(string path, SqliteOpenMode mode, Action<JournalFile, long> prepare)
    {
        var file = new JournalFile(path, mode);
        try
        {
            file._connection.Open();
            var version = file.Number("PRAGMA user_version");
            if (version is < 0 or > MostPlausibleVersion) throw new InvalidDataException("its format number is garbled");
            if (version > FormatVersion)
            {
                throw new BadInputException($"{path} has format {version}, and this version of rehab-gateway reads format "
                    + $"{FormatVersion}. Install the newer version again; the file has not been changed.");
            }

            prepare(file, version);
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private SqliteCommand Command(string sql, object?[] values)
    {
        var command = _connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (index, value) in values.Index()) command.Parameters.AddWithValue($"${index + 1}", value ?? DBNull.Value);
        return command;
    }
}
