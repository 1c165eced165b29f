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

    /// <summary>Whether the card gives the start of a file. SQLite must not have it open: closing it drops its locks.</summary>
    public static bool CanBeRead(string path)
    {
        try
        {
            using var file = File.OpenHandle(path);
            RandomAccess.Read(file, new byte[JournalFile.PageBytes], fileOffset: 0);
            return true;
        }
        catch (IOException fault)
        {
            return fault is FileNotFoundException;
        }
    }

    /// <summary>A full disk also shows as a file that cannot be opened or grown, so the free space is asked too.</summary>
    public static bool IsFullDisk(this Exception fault, DataDirectory directory) =>
        fault is SqliteException { SqliteErrorCode: Full } || directory.FreeBytes < 64 * 1024;
}
