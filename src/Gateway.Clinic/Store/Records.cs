using System.Text.Json;
using Gateway.Messages;

namespace Gateway.Clinic.Store;

internal enum Filing
{
    Accepted,

    /// <summary>Stored, but kept from the patient that it names, who is not assigned to its gateway.</summary>
    Held,

    Duplicate,

    /// <summary>A different record already has its number. The first one stands.</summary>
    Conflict,
}

/// <summary>Stores each record once, and lets it reach a patient only through the gateway that is assigned to them.</summary>
internal static class Records
{
    public static Filing File(Sql sql, string gateway, RecordEnvelope record, string json)
    {
        var held = Gateways.PatientOf(sql, gateway) != record.Patient;
        var id = sql.Number(
            """
            INSERT INTO records (gateway, stream, seq, kind, patient, time, held, json) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
            ON CONFLICT DO NOTHING RETURNING id
            """,
            gateway, record.Stream, record.Seq, record.Kind, record.Patient, record.Time, held, json);
        if (id is null) return IsStored(sql, gateway, record) ? Filing.Duplicate : Filing.Conflict;

        Gaps.NoteArrival(sql, gateway, record.Stream, record.Seq);
        if (held)
            sql.Run(
                "INSERT INTO held VALUES ($1, $2, 1) ON CONFLICT DO UPDATE SET records = records + 1", gateway, record.Patient);
        else
            Digests.Add(sql, id.Value, record);
        return held ? Filing.Held : Filing.Accepted;
    }

    /// <summary>Gives a patient the records that a gateway has sent in their name, and returns how many there were.</summary>
    public static int Accept(Sql sql, string gateway, string patient)
    {
        sql.Each(
            "SELECT id, json FROM records INDEXED BY records_of_patient WHERE patient = $1 AND held = 1 AND gateway = $2",
            row => Digests.Add(sql, row.GetInt64(0), row.Json(1, MessageJson.Default.RecordEnvelope)),
            patient, gateway);
        sql.Run("DELETE FROM held WHERE gateway = $1 AND patient = $2", gateway, patient);
        return sql.Run("UPDATE records SET held = 0 WHERE patient = $1 AND held = 1 AND gateway = $2", patient, gateway);
    }

    /// <summary>Deletes held records, and returns how many. Their numbers still count as received.</summary>
    public static int Discard(Sql sql, string gateway, string patient)
    {
        sql.Run("DELETE FROM held WHERE gateway = $1 AND patient = $2", gateway, patient);
        return sql.Run("DELETE FROM records WHERE patient = $1 AND held = 1 AND gateway = $2", patient, gateway);
    }

    private static bool IsStored(Sql sql, string gateway, RecordEnvelope record)
    {
        var stored = sql.All(
            "SELECT json FROM records WHERE gateway = $1 AND stream = $2 AND seq = $3",
            row => row.Json(0, MessageJson.Default.RecordEnvelope),
            gateway, record.Stream, record.Seq)[0];
        return (stored.Kind, stored.Patient, stored.Time) == (record.Kind, record.Patient, record.Time)
            && JsonElement.DeepEquals(stored.Data, record.Data);
    }
}
