using Gateway.Infrastructure.Sqlite;

namespace Gateway.Clinic.Store;

internal sealed record AuditEntry(long Id, DateTime Time, string User, string? Patient, string Action);

/// <summary>Who changed what. An entry is written in the same transaction as its change, and is never altered.</summary>
internal static class Audit
{
    public const int PageSize = 100;

    public static void Note(Sql sql, DateTime time, string user, string? patient, string action) =>
        sql.Run("INSERT INTO audit VALUES (NULL, $1, $2, $3, $4)", time, user, patient, action);

    /// <summary>One page, newest first.</summary>
    public static List<AuditEntry> Before(Sql sql, long id) => sql.All(
        "SELECT id, time, user, patient, action FROM audit WHERE id < $1 ORDER BY id DESC LIMIT $2",
        row => new AuditEntry(row.GetInt64(0), row.Time(1), row.GetString(2), row.TextOrNull(3), row.GetString(4)),
        id, PageSize);
}
