using System.Text.Json;
using Gateway.Infrastructure.Sqlite;
using Gateway.Messages;
using Microsoft.Data.Sqlite;

namespace Gateway.Clinic.Store;

internal enum Filing
{
    Accepted,

    /// <summary>Stored, but kept from the patient that it names, who is not assigned to its gateway.</summary>
    Held,

    /// <summary>Stored and never shown: it is of a simulated person, and the patient that it names has real records.</summary>
    Simulated,

    /// <summary>It has come before, whether or not it has been deleted since.</summary>
    Duplicate,

    /// <summary>A different record already has its number. The first one stands.</summary>
    Conflict,
}

/// <summary>Stores each record once, and lets it reach a patient only through the gateway that is assigned to them.</summary>
internal static class Records
{
    /// <summary>The values of <c>records.held</c>.</summary>
    private const int Shown = 0, Waiting = 1, NeverShown = 2;

    public static Filing File(Sql sql, string gateway, RecordEnvelope record, string json)
    {
        if (!Gaps.NoteArrival(sql, gateway, record.Stream, record.Seq))
            return IsRepeat(sql, gateway, record) ? Filing.Duplicate : Filing.Conflict;

        var held = Gateways.PatientOf(sql, gateway) == record.Patient ? Admit(sql, record) : Waiting;
        var id = sql.Number(
            "INSERT INTO records VALUES (NULL, $1, $2, $3, $4, $5, $6, $7, $8) RETURNING id",
            gateway, record.Stream, record.Seq, record.Kind, record.Patient, record.Time, held, json);
        if (held == Shown) Projections.Add(sql, id!.Value, record);
        if (held != Waiting) return held == Shown ? Filing.Accepted : Filing.Simulated;

        sql.Run("INSERT INTO held VALUES ($1, $2, 1) ON CONFLICT DO UPDATE SET records = records + 1", gateway, record.Patient);
        return Filing.Held;
    }

    /// <summary>Gives a patient the records that a gateway has sent in their name, and returns how many there were.</summary>
    public static int Accept(Sql sql, string gateway, string patient)
    {
        var waiting = sql.All(
            "SELECT id FROM records INDEXED BY records_of_patient WHERE patient = $1 AND held = $2 AND gateway = $3",
            row => row.GetInt64(0),
            patient, Waiting, gateway);
        foreach (var id in waiting)
        {
            var record = sql.All("SELECT json FROM records WHERE id = $1", Envelope, id)[0];
            var held = Admit(sql, record);
            sql.Run("UPDATE records SET held = $2 WHERE id = $1", id, held);
            if (held == Shown) Projections.Add(sql, id, record);
        }

        sql.Run("DELETE FROM held WHERE gateway = $1 AND patient = $2", gateway, patient);
        return waiting.Count;
    }

    /// <summary>Deletes held records, and returns how many. Their numbers still count as received.</summary>
    public static int Discard(Sql sql, string gateway, string patient)
    {
        sql.Run("DELETE FROM held WHERE gateway = $1 AND patient = $2", gateway, patient);
        return sql.Run("DELETE FROM records WHERE patient = $1 AND held = $2 AND gateway = $3", patient, Waiting, gateway);
    }

    /// <summary>
    /// A patient is shown only real records or only simulated ones. A technician may replay a simulation while installing, so
    /// the first real record puts all before it out of sight.
    /// </summary>
    private static int Admit(Sql sql, RecordEnvelope record)
    {
        var wasSimulated = sql.Number("SELECT simulated FROM patients WHERE id = $1", record.Patient) is { } flag
            ? flag == 1
            : (bool?)null;
        if (wasSimulated == record.Simulated) return Shown;
        if (wasSimulated == false) return NeverShown;

        sql.Run("UPDATE records SET held = $3 WHERE patient = $1 AND held = $2", record.Patient, Shown, NeverShown);
        Projections.Clear(sql, record.Patient);
        sql.Run("UPDATE patients SET simulated = $2 WHERE id = $1", record.Patient, record.Simulated);
        return Shown;
    }

    private static bool IsRepeat(Sql sql, string gateway, RecordEnvelope record) => sql
        .All("SELECT json FROM records WHERE gateway = $1 AND stream = $2 AND seq = $3", Envelope, gateway,
            record.Stream, record.Seq)
        .All(stored => (stored.Kind, stored.Patient, stored.Time) == (record.Kind, record.Patient, record.Time)
            && JsonElement.DeepEquals(stored.Data, record.Data));

    private static RecordEnvelope Envelope(SqliteDataReader row) => row.Json(0, MessageJson.Default.RecordEnvelope);
}
