using System.Text.Json.Serialization.Metadata;
using Gateway.Infrastructure.Sqlite;
using Gateway.Messages;
using Gateway.Web;

namespace Gateway.Clinic.Store;

/// <summary>
/// The gateways that have been heard of, whom they are assigned to, and the latest that each has said of itself.
/// </summary>
internal static class Gateways
{
    private const int MostSetAside = 20;

    /// <summary>
    /// A gateway's topics arrive in any order, so those that came just before its new patient's id are the new one's.
    /// </summary>
    private static readonly TimeSpan SameConnection = TimeSpan.FromSeconds(5);

    public static string? PatientOf(Sql sql, string gateway) => sql.Text("SELECT patient FROM gateways WHERE id = $1", gateway);

    public static string? AssignedTo(Sql sql, string patient) => sql.Text("SELECT id FROM gateways WHERE patient = $1", patient);

    /// <summary>
    /// The patient's gateway, unless it says that it now measures someone else, or a simulation in their place.
    /// </summary>
    public static string? Measuring(Sql sql, string patient) => sql.Text(
        """
        SELECT g.id FROM gateways g JOIN patients p ON p.id = g.patient
        WHERE p.id = $1 AND ifnull(claims, p.id) = p.id AND NOT (g.simulated IS 1 AND p.simulated IS 0)
        """,
        patient);

    /// <summary>The clinic has erased the patient whom it measures, and has not assigned it since.</summary>
    public static bool IsOfErasedPatient(Sql sql, string gateway) =>
        sql.Number("SELECT patient_erased FROM gateways WHERE id = $1", gateway) == 1;

    public static void NoteSimulated(Sql sql, string gateway, bool isSimulated) =>
        sql.Run("UPDATE gateways SET simulated = $2 WHERE id = $1", gateway, isSimulated);

    /// <summary>
    /// Makes the gateway known. <paramref name="aliveAt"/> is when the message shows that it was running, if it does.
    /// </summary>
    public static void NoteMessage(Sql sql, string gateway, DateTime? aliveAt) => sql.Run(
        "INSERT INTO gateways (id, heard) VALUES ($1, $2) ON CONFLICT DO UPDATE SET heard = $2 WHERE $2 > ifnull(heard, 0)",
        gateway, aliveAt);

    public static void NoteConnection(Sql sql, string gateway, string state) =>
        sql.Run("UPDATE gateways SET state = $2 WHERE id = $1 AND state IS NOT $2", gateway, state);

    /// <summary>When a gateway moves on, what it said of its last patient must not be shown as the next one's.</summary>
    public static void NoteClaim(Sql sql, string gateway, string? patient, DateTime now)
    {
        var last = sql.Text("SELECT claims FROM gateways WHERE id = $1", gateway);
        if (patient is null || patient == last) return;
        sql.Run("UPDATE gateways SET claims = $2, patient_erased = 0 WHERE id = $1", gateway, patient);
        if (last is not null) sql.Run("DELETE FROM states WHERE gateway = $1 AND received < $2", gateway, now - SameConnection);
        Plans.SendAgain(sql, patient, gateway);
    }

    /// <summary>Keeps a retained topic. <paramref name="word"/> is the state in it, so that lists need not parse it.</summary>
    public static void KeepState(Sql sql, string gateway, string topic, string? word, string json, DateTime now) =>
        sql.Run(
            "INSERT INTO states VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO UPDATE SET received = $3, word = $4, json = $5",
            gateway, topic, now, word, json);

    public static void ForgetState(Sql sql, string gateway, string topic) =>
        sql.Run("DELETE FROM states WHERE gateway = $1 AND topic = $2", gateway, topic);

    /// <summary>The payloads of the topics that match a pattern, in which <c>*</c> stands for anything.</summary>
    public static List<T> States<T>(Sql sql, string? gateway, string topics, JsonTypeInfo<T> json) => sql.All(
        "SELECT json FROM states WHERE gateway = $1 AND topic GLOB $2 ORDER BY topic", row => row.Json(0, json), gateway, topics);

    public static T? State<T>(Sql sql, string? gateway, string topic, JsonTypeInfo<T> json) where T : class =>
        States(sql, gateway, topic, json).FirstOrDefault();

    /// <summary>Counts a malformed message, and keeps the start of the latest few for whoever looks into it.</summary>
    public static void SetAside(Sql sql, string gateway, string topic, string reason, string start, DateTime now)
    {
        sql.Run(
            "INSERT INTO gateways (id, set_aside) VALUES ($1, 1) ON CONFLICT DO UPDATE SET set_aside = set_aside + 1", gateway);
        sql.Run("INSERT INTO set_aside VALUES (NULL, $1, $2, $3, $4, $5)", gateway, now, topic, reason, start);
        sql.Run(
            """
            DELETE FROM set_aside WHERE gateway = $1
            AND id <= (SELECT id FROM set_aside WHERE gateway = $1 ORDER BY id DESC LIMIT 1 OFFSET $2)
            """,
            gateway, MostSetAside);
    }

    /// <summary>
    /// Pairs a gateway with a patient, in place of any earlier pairing of either. Returns the held records released.
    /// </summary>
    public static int Assign(Sql sql, string gateway, string patient)
    {
        RequireId(gateway, "gateway");
        Patients.Admit(sql, patient);
        NoteMessage(sql, gateway, aliveAt: null);
        sql.Run("UPDATE gateways SET patient = NULL WHERE patient = $1", patient);
        sql.Run("UPDATE gateways SET patient = $2, patient_erased = 0 WHERE id = $1", gateway, patient);
        sql.Run("UPDATE patients SET archived = 0 WHERE id = $1", patient);
        Plans.SendAgain(sql, patient, gateway);
        return Records.Accept(sql, gateway, patient);
    }

    public static void Unassign(Sql sql, string gateway) => sql.Run("UPDATE gateways SET patient = NULL WHERE id = $1", gateway);

    public static void RequireId(string id, string ofWhat)
    {
        if (!Ids.IsValid(id))
            throw new RefusedException($"A {ofWhat}'s id must be {Ids.Rule}, as in the gateway's configuration.");
    }
}
