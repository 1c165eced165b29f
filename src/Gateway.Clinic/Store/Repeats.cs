using Gateway.Infrastructure.Sqlite;
using Gateway.Messages;

namespace Gateway.Clinic.Store;

/// <summary>On a failing card, release 0.1.0 gave one record several numbers. Only one of them counts.</summary>
internal static class Repeats
{
    /// <summary>If a shown record says the same as another that counts, marks it as a repeat and returns the other.</summary>
    public static long? Mark(Sql sql, long id)
    {
        // A day is chosen and never added up, and two that say the same may differ in how sure their time is.
        var counted = sql.Number(
            """
            SELECT other.id FROM records this
            CROSS JOIN records other INDEXED BY records_of_patient USING (patient, held, kind, time)
            WHERE this.id = $1 AND kind <> $2 AND other.id <> $1 AND other.json -> 'data' = this.json -> 'data'
            AND NOT EXISTS (SELECT 1 FROM repeats WHERE repeats.patient = this.patient AND record = other.id)
            ORDER BY other.id LIMIT 1
            """,
            id, RecordKinds.UseDay);
        if (counted is not null) sql.Run("INSERT INTO repeats SELECT patient, id FROM records WHERE id = $1", id);
        return counted;
    }
}
