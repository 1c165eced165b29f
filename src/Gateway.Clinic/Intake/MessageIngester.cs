using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Gateway.Clinic.Store;
using Gateway.Infrastructure.Sqlite;
using Gateway.Messages;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging;

namespace Gateway.Clinic.Intake;

/// <summary>Stores messages, a batch in one transaction. A malformed one is set aside and spoils no other.</summary>
internal sealed class MessageIngester(Database database, TimeProvider time, ILogger logger)
{
    private const int MostKeptChars = 500;

    private readonly HashSet<string> _warnedOfMalformed = [], _warnedOfHeld = [];

    /// <param name="batch">The messages.</param>
    /// <param name="pass">Takes those that are not for the store: responses and live topics. It may find them malformed
    /// too.</param>
    public void Ingest(IEnumerable<ReceivedMessage> batch, Action<Sql, ReceivedMessage>? pass = null) => database.Write(sql =>
    {
        var now = time.GetUtcNow().UtcDateTime;
        foreach (var message in batch)
        {
            try
            {
                if (message.Topic.StartsWith(Topics.Record(""), StringComparison.Ordinal)) StoreRecord(sql, message, now);
                else if (IsPassing(message.Topic)) pass?.Invoke(sql, message);
                else if (message.Payload.Length == 0) Gateways.ForgetState(sql, message.Gateway, message.Topic);
                else StoreState(sql, message, now);
            }
            catch (Exception fault) when (fault is not SqliteException)
            {
                // Whatever the fault: left unacknowledged, the message would come back for ever and hold up every gateway.
                var start = Encoding.UTF8.GetString(message.Payload.AsSpan(0, Math.Min(message.Payload.Length, MostKeptChars)));
                Gateways.SetAside(sql, message.Gateway, Shorten(message.Topic), Shorten(fault.Message), start, now);
                if (_warnedOfMalformed.Add(message.Gateway)) logger.MessageSetAside(message.Gateway);
            }
        }
    });

    private static bool IsPassing(string topic) => topic is Topics.Response or Topics.LiveUse or Topics.LivePose;

    private void StoreRecord(Sql sql, ReceivedMessage message, DateTime now)
    {
        var record = MessageValidator.Read(message.Payload, MessageJson.Default.RecordEnvelope);
        Gateways.NoteMessage(sql, message.Gateway, Earlier(record.Time, now));
        try
        {
            MessageValidator.CheckData(record, message.Topic);
        }
        catch (JsonException)
        {
            Gaps.NoteUnusable(sql, message.Gateway, record.Stream, record.Seq);
            throw;
        }

        var filing = Records.File(sql, message.Gateway, record, Encoding.UTF8.GetString(message.Payload));
        MessageValidator.Require(filing != Filing.Conflict, $"A different record already has seq {record.Seq}.");
        MessageValidator.Require(filing != Filing.Simulated, "It is of a simulated person, and the patient has real records.");
        if (filing == Filing.Held && _warnedOfHeld.Add(message.Gateway)) logger.RecordsHeld(message.Gateway);
    }

    private static void StoreState(Sql sql, ReceivedMessage message, DateTime now)
    {
        T Read<T>(JsonTypeInfo<T> json) => MessageValidator.Read(message.Payload, json);
        object? state = message.Topic.Split('/') switch
        {
            [Topics.Status] => Read(DeliveryJson.Default.GatewayStatus),
            [Topics.Health] => Read(DeliveryJson.Default.GatewayHealth),
            ["sensor", var site] when MessageValidator.IsSite(site) => Read(MessageJson.Default.SensorStatus),
            ["wear", var site] when MessageValidator.IsSite(site) => Read(UseJson.Default.WearStatus),
            _ when message.Topic == UseTopics.Today => Read(UseJson.Default.UseDay),
            _ when message.Topic == AssessmentTopics.Progress => Read(AssessmentJson.Default.AssessmentProgress),
            _ when message.Topic == AssessmentTopics.Tasks => Read(AssessmentJson.Default.TaskList),
            _ when message.Topic == AssessmentTopics.Ladder => Read(AssessmentJson.Default.TaskLadder),
            _ => null,
        };
        if (state is null) return;

        Gateways.NoteMessage(sql, message.Gateway, AliveAt(state, message.Retained, now));
        ActOn(sql, message, state, now);
        // The broker still retains an erased patient's day and tasks, and brings them at each connection.
        if (state is not (GatewayStatus or GatewayHealth or TaskList) && Gateways.IsOfErasedPatient(sql, message.Gateway)) return;

        var word = (state as SensorStatus)?.State ?? (state as WearStatus)?.State ?? (state as GatewayHealth)?.Journal;
        Gateways.KeepState(sql, message.Gateway, message.Topic, word, Encoding.UTF8.GetString(message.Payload), now);
    }

    private static void ActOn(Sql sql, ReceivedMessage message, object state, DateTime now)
    {
        var gateway = message.Gateway;
        switch (state)
        {
            case GatewayStatus status:
                Gateways.NoteConnection(sql, gateway, status.State);
                Gateways.NoteSimulated(sql, gateway, status.Simulated);
                Gateways.NoteClaim(sql, gateway, status.Patient, now);
                break;
            case GatewayHealth health:
                if (!message.Retained) Gateways.NoteConnection(sql, gateway, GatewayStates.Online);
                Gateways.NoteClaim(sql, gateway, health.Patient, now);
                Gaps.NoteHealth(sql, gateway, health);
                // The plan was kept in the journal, and a new stream means a new journal.
                if (Gateways.State(sql, gateway, Topics.Health, DeliveryJson.Default.GatewayHealth) is { } last
                    && last.Stream != health.Stream)
                {
                    Plans.SendAgain(sql, health.Patient, gateway);
                }

                break;
            case WearStatus { State: WearStates.Worn } wear:
                Alerts.NoteWorn(sql, Gateways.PatientOf(sql, gateway), wear.Site, wear.Time);
                break;
        }
    }

    private static DateTime? AliveAt(object state, bool retained, DateTime now) => state switch
    {
        // The broker sends the will, when the gateway has already gone.
        GatewayStatus { State: GatewayStates.Lost } => null,
        GatewayHealth health when retained => Earlier(health.Time, now),
        _ => retained ? null : now,
    };

    private static DateTime Earlier(DateTime one, DateTime other) => one < other ? one : other;

    private static string Shorten(string text) => text.Length <= MostKeptChars ? text : text[..MostKeptChars];
}
