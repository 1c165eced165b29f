using Microsoft.Data.Sqlite;

namespace Gateway.Delivery.Storage;

/// <summary>Tells apart the ways in which storage fails, since each has its own cure.</summary>
internal static class JournalFaults
{
    // SQLite's primary result codes. Our statements are fixed, so a plain error or a broken constraint means a mangled file.
    private const int Error = 1, Corrupt = 11, Full = 13, Constraint = 19, NotADatabase = 26;

    public static bool IsStorageFault(this Exception fault) =>
        fault is SqliteException or IOException or InvalidDataException or UnauthorizedAccessException;

    public static bool IsDamage(this Exception fault) =>
        fault is InvalidDataException or SqliteException { SqliteErrorCode: Error or Corrupt or Constraint or NotADatabase };

    /// <summary>A full disk also shows as a file that cannot be opened or grown, so the free space is asked too.</summary>
    public static bool IsFullDisk(this Exception fault, DataDirectory directory) =>
        fault is SqliteException { SqliteErrorCode: Full } || directory.FreeBytes < 64 * 1024;
}
