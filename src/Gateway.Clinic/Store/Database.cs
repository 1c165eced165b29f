using System.Collections.Concurrent;
using Gateway.Infrastructure.Sqlite;
using Gateway.Web;
using Microsoft.Data.Sqlite;
using Microsoft.Win32.SafeHandles;

namespace Gateway.Clinic.Store;

/// <summary>The clinic's SQLite file: one writer at a time, and any number of readers that never wait for it.</summary>
internal sealed class Database : IDisposable
{
    public const string FileName = "clinic.db";

    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly string _path;
    private readonly Sql _writer;
    private readonly Lock _writing = new();
    private readonly ConcurrentStack<Sql> _idleReaders = new();
    private SafeFileHandle? _claim;

    private Database(string path) => (_path, _writer) = (path, new Sql(path));

    /// <summary>Opens the store, creating it if need be.</summary>
    public static Database Open(string directory)
    {
        var path = Path.GetFullPath(Path.Combine(directory, FileName));
        Database? database = null;
        try
        {
            CreatePrivately(path);
            database = new Database(path);
            // FULL, since the broker forgets a record as soon as it is acknowledged.
            database._writer.Run("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -65536");
            database._writer.Run("PRAGMA wal_autocheckpoint = 10000; PRAGMA secure_delete = ON; PRAGMA busy_timeout = 10000");

            // A server of an earlier release would go on writing in the old format.
            using (database._writer.Version is > 0 and var version && version < Schema.Version ? Claim(path) : null)
                database.Write(sql => Schema.BringUpToDate(sql, path));
            return database;
        }
        catch (Exception fault) when (fault is SqliteException or IOException or UnauthorizedAccessException or RefusedException)
        {
            database?.Dispose();
            throw fault as RefusedException ?? new RefusedException(
                $"{path} cannot be used: {fault.Message} Restore it from a backup, or change Clinic:DataDirectory.");
        }
    }

    /// <summary>Two servers on one store would share a session at the broker, and keep throwing each other off it.</summary>
    public void ClaimForServer() => _claim = Claim(_path);

    /// <summary>All of the change is on the disk when this returns, and none of it when this throws.</summary>
    public void Write(Action<Sql> change)
    {
        lock (_writing) InTransaction(_writer, "BEGIN IMMEDIATE", change);
    }

    /// <summary>What has been deleted can be read in the write-ahead log until this is done. It waits 10 s for readers.</summary>
    public void EmptyLog()
    {
        lock (_writing)
        {
            if (_writer.Number("PRAGMA wal_checkpoint(TRUNCATE)") == 0) return;
        }

        throw new RefusedException(
            "It is deleted, but an export kept the store's log from being emptied. Restart the clinic.", 503);
    }

    /// <summary>Reads one consistent state of the store.</summary>
    public T Read<T>(Func<Sql, T> query)
    {
        T result = default!;
        Scan(sql => result = query(sql));
        return result;
    }

    /// <summary>The same, for a query that passes its rows on.</summary>
    public void Scan(Action<Sql> query)
    {
        if (!_idleReaders.TryPop(out var reader)) reader = new Sql(_path);
        try
        {
            InTransaction(reader, "BEGIN", query);
        }
        finally
        {
            _idleReaders.Push(reader);
        }
    }

    public void Dispose()
    {
        while (_idleReaders.TryPop(out var reader)) reader.Dispose();
        lock (_writing) _writer.Dispose();
        _claim?.Dispose();
    }

    private static SafeFileHandle Claim(string path)
    {
        try
        {
            return File.OpenHandle(path + ".lock", FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException)
        {
            throw new RefusedException($"Another clinic is using {path}. Stop it, or change Clinic:DataDirectory.");
        }
    }

    private static void InTransaction(Sql sql, string begin, Action<Sql> work)
    {
        sql.Run(begin);
        try
        {
            work(sql);
            sql.Run("COMMIT");
        }
        finally
        {
            if (sql.InTransaction) sql.Run("ROLLBACK");
        }
    }

    private static void CreatePrivately(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        if (File.Exists(path) || OperatingSystem.IsWindows()) return;
        File.Open(path, new FileStreamOptions { Mode = FileMode.Append, Access = FileAccess.Write, UnixCreateMode = OwnerOnly })
            .Dispose();
    }
}
