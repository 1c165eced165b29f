using Gateway.Infrastructure.Sqlite;
using Gateway.Motion;
using Microsoft.Data.Sqlite;

namespace Gateway.Delivery.Storage;

/// <summary>The journal's SQLite file. Parameters are $1, $2 and so on.</summary>
internal sealed class JournalFile : IDisposable
{
    /// <summary>Most commits change one small row. Small pages keep down what that costs the card.</summary>
    public const int PageBytes = 1024;

    private const int MostPlausibleVersion = 100, BusyTimeoutS = 5;

    private readonly Sql _sql;

    private JournalFile(Sql sql) => _sql = sql;

    public long Version => _sql.Version;

    /// <summary>The pages in use, which is the file's size once free pages have been given back.</summary>
    public long UsedBytes => (Number("PRAGMA page_count") - Number("PRAGMA freelist_count")) * PageBytes;

    /// <summary>Opens, creates or migrates the file. Every commit is on the disk when it returns.</summary>
    /// <param name="path">The file.</param>
    /// <param name="steps">A test gives those of a later release.</param>
    public static JournalFile OpenToWrite(string path, IReadOnlyList<string>? steps = null)
    {
        steps ??= JournalSchema.Steps;
        return Open(path, SqliteOpenMode.ReadWriteCreate, steps.Count, (file, version) =>
        {
            if (version == 0) file.Run($"PRAGMA page_size = {PageBytes}; PRAGMA auto_vacuum = INCREMENTAL");
            file.Run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 2000000");
            file.Run("PRAGMA cache_size = -512; PRAGMA cell_size_check = ON; PRAGMA temp_store = MEMORY");
            if (version < steps.Count) file.InTransaction(() => file._sql.Migrate(steps));
        });
    }

    /// <summary>
    /// Reads beside a running gateway, which may be of an earlier release. So it never migrates, and what reads through it must
    /// allow for <see cref="Version"/>.
    /// </summary>
    public static JournalFile OpenToRead(string path) =>
        Open(path, SqliteOpenMode.ReadOnly, JournalSchema.Steps.Count, (_, _) => { });

    public int Run(string sql, params object?[] values) => _sql.Run(sql, values);

    /// <summary>The first column of the first row; 0 if there is none, or it is null.</summary>
    public long Number(string sql, params object?[] values) => _sql.Number(sql, values) ?? 0;

    public List<T> Rows<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) => [.. Scan(sql, read, values)];

    /// <summary>Reads rows only as they are asked for.</summary>
    public IEnumerable<T> Scan<T>(string sql, Func<SqliteDataReader, T> read, params object?[] values) =>
        _sql.Scan(sql, row => ReadRow(row, read), values);

    /// <summary>After a failure the file must be disposed, which rolls back whatever SQLite has not already.</summary>
    public void InTransaction(Action change)
    {
        Run("BEGIN IMMEDIATE");
        change();
        Run("COMMIT");
    }

    /// <summary>
    /// Puts on the disk what a killed process or a failed commit may have left only in the system's cache. Linux does not write
    /// a page again after failing to, so the log is copied into the database, and then a commit that always writes is synced.
    /// </summary>
    public void Sync()
    {
        Run("PRAGMA wal_checkpoint(PASSIVE)");
        Run($"PRAGMA user_version = {Version}");
    }

    /// <summary>Gives free pages back to the disk.</summary>
    public void Shrink() => Rows("PRAGMA incremental_vacuum", _ => 0);

    public void Dispose() => _sql.Dispose();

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

    /// <summary>A newer release would have put its format in the mark too.</summary>
    private static bool IsOneBitFromMark(string path, long version) =>
        JournalMark.VersionIn(new DataDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!)) is { } marked
        && long.PopCount(version ^ marked) == 1;

    private static JournalFile Open(string path, SqliteOpenMode mode, int newestVersion, Action<JournalFile, long> prepare)
    {
        var file = new JournalFile(new Sql(path, mode, BusyTimeoutS));
        try
        {
            var version = file.Version;
            if (version is < 0 or > MostPlausibleVersion || (version > newestVersion && IsOneBitFromMark(path, version)))
                throw new InvalidDataException("its format number is garbled");
            if (version > newestVersion)
            {
                throw new BadInputException($"{path} has format {version}, and this version of rehab-gateway reads format "
                    + $"{newestVersion}. Install the newer version again; the file has not been changed.");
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
}
