using System.Text.Json;
using Gateway.Infrastructure.Sqlite;
using Gateway.Messages;
using Gateway.Web;

namespace Gateway.Clinic.Store;

/// <param name="Plan">The goal and tasks.</param>
/// <param name="Revision">Counts the changes, so that a late answer or a stale form is not taken for the present one.</param>
/// <param name="Confirmed">When the gateway said that it has this plan; null until it has.</param>
/// <param name="Refusal">Why the gateway would not take it.</param>
internal sealed record StoredPlan(CarePlan Plan, long Revision, DateTime? Confirmed, string? Refusal);

/// <summary>Each patient's care plan, and how far it has got.</summary>
internal static class Plans
{
    public static StoredPlan? Of(Sql sql, string patient) => sql.All(
        "SELECT plan, plan_revision, plan_confirmed, plan_refusal FROM patients WHERE id = $1 AND plan IS NOT NULL",
        row => new StoredPlan(row.Json(0, CarePlanJson.Default.CarePlan), row.GetInt64(1), row.TimeOrNull(2), row.TextOrNull(3)),
        patient).FirstOrDefault();

    public static void Set(Sql sql, CarePlan plan)
    {
        if (plan.FindFault() is { } fault) throw new RefusedException(fault);
        sql.Run(
            """
            UPDATE patients SET plan = $2, plan_revision = plan_revision + 1, plan_confirmed = NULL, plan_refusal = NULL
            WHERE id = $1
            """,
            plan.Patient, JsonSerializer.Serialize(plan, CarePlanJson.Default.CarePlan));
    }

    /// <summary>
    /// The plans to deliver now: unconfirmed, with a gateway that is not known to be away or with someone else.
    /// </summary>
    public static List<(string Gateway, StoredPlan Stored)> Due(Sql sql) => sql.All(
        """
        SELECT g.id, p.id FROM patients p JOIN gateways g ON g.patient = p.id
        WHERE plan IS NOT NULL AND plan_confirmed IS NULL AND ifnull(state, 'online') = 'online' AND ifnull(claims, p.id) = p.id
        """,
        row => (row.GetString(0), Of(sql, row.GetString(1))!));

    public static void NoteAnswer(Sql sql, string gateway, StoredPlan sent, CommandResponse answer, DateTime now) => sql.Run(
        """
        UPDATE patients SET plan_confirmed = $4, plan_refusal = $5
        WHERE id = $2 AND plan_revision = $3 AND id = (SELECT patient FROM gateways WHERE id = $1)
        """,
        gateway, sent.Plan.Patient, sent.Revision, answer.Ok ? now : null,
        answer.Ok ? null : answer.Error ?? "It gave no reason.");

    /// <summary>For when a patient's gateway may not have the plan, whatever was confirmed before.</summary>
    public static void SendAgain(Sql sql, string? patient, string gateway) => sql.Run(
        """
        UPDATE patients SET plan_confirmed = NULL, plan_refusal = NULL
        WHERE id = $1 AND id = (SELECT patient FROM gateways WHERE id = $2)
        """,
        patient, gateway);
}
