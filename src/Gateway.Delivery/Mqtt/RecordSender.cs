using System.Collections.Concurrent;
using Gateway.Delivery.Storage;
using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;
using Gateway.Pipeline.Commands;
using Gateway.Pipeline.Results;
using Microsoft.Extensions.Logging;

namespace Gateway.Delivery.Mqtt;

/// <summary>
/// Sends records from the journal, oldest first, and counts each as sent when the broker has acknowledged it. Only a
/// small batch is ever in flight, so a live message has little to queue behind.
/// </summary>
internal sealed class RecordSender(JournalSupervisor journal, MqttSettings settings, ILogger log)
{
    private const int MostInFlight = 100, MostBytesInFlight = 64_000, MostResends = 16;

    /// <summary>The broker's limit on unacknowledged messages also covers status, retained topics and responses.</summary>
    private const int OthersInFlight = 3;

    private readonly ConcurrentQueue<Resend> _resends = [];
    private readonly AsyncAutoResetEvent _hasWork = new();

    public void Wake() => _hasWork.Set();

    /// <summary>Handles <c>command/resend</c>, without touching the disk.</summary>
    public CommandOutcome Resend(ResendRequest request)
    {
        if (request.FromSeq < 1 || request.ToSeq < request.FromSeq)
            return CommandOutcome.Refused("fromSeq must be at least 1, and toSeq at least fromSeq.");

        var stream = request.Stream is null ? journal.Current : journal.Streams.FirstOrDefault(one => one.Name == request.Stream);
        if (stream is null && (journal.Current is null || journal.IsSalvaging))
            return CommandOutcome.NotNow("The gateway cannot read all of its journal just now. Ask again later.");
        if (stream is null) return CommandOutcome.Refused("The gateway holds no such stream. Its health lists those it has.");

        var range =
            new StreamRange(stream.Name, Math.Max(request.FromSeq, stream.FirstSeq), Math.Min(request.ToSeq, stream.LastSeq));
        if (range.FirstSeq > range.LastSeq)
        {
            var held = stream.FirstSeq > stream.LastSeq ? "no records" : $"only {stream.FirstSeq} to {stream.LastSeq}";
            return CommandOutcome.Refused($"None of those records is retained: stream {stream.Name} holds {held}.");
        }

        if (_resends.Count >= MostResends) return CommandOutcome.NotNow("Too many resends are waiting. Ask again later.");
        _resends.Enqueue(new Resend(stream.Name, range.LastSeq) { NextSeq = range.FirstSeq });
        Wake();
        return CommandOutcome.With(range, DeliveryJson.Default.StreamRange);
    }

    public async Task RunAsync(PublisherSession session, CancellationToken cancel)
    {
        foreach (var stream in journal.Streams) ReturnToSkipped(session, stream);
        while (true)
        {
            // New records and resends take turns, so that neither waits for all of the other.
            var (hasSentBacklog, hasResent) = (await SendBacklogAsync(session, cancel), await ResendAsync(session, cancel));
            if (!hasSentBacklog && !hasResent) await _hasWork.WaitAsync(cancel);
        }
    }

    private async Task<bool> SendBacklogAsync(PublisherSession session, CancellationToken cancel) =>
        journal.Streams.FirstOrDefault(stream => stream.Backlog > 0) is { } oldest
        && await SendBatchAsync(
            session, oldest, oldest.DeliveredSeq + 1, oldest.LastSeq, seq => oldest.DeliveredSeq = seq, cancel);

    private async Task<bool> ResendAsync(PublisherSession session, CancellationToken cancel)
    {
        if (!_resends.TryPeek(out var resend)) return false;

        // The stream is gone if the journal has been found damaged since.
        var stream = journal.Streams.FirstOrDefault(one => one.Name == resend.Stream);
        var hasSent = stream is null
            || await SendBatchAsync(session, stream, resend.NextSeq, resend.LastSeq, seq => resend.NextSeq = seq + 1, cancel);
        if (stream is null || resend.NextSeq > resend.LastSeq) _resends.TryDequeue(out _);
        return hasSent;
    }

    /// <summary>
    /// Sends the first few of a range, and reports how far the broker has taken it. False if the journal is shut.
    /// </summary>
    private async Task<bool> SendBatchAsync(
        PublisherSession session, JournalStream stream, long fromSeq, long toSeq, Action<long> doneUpTo, CancellationToken cancel)
    {
        var window = Math.Min(MostInFlight, settings.RecordsPerSecond);
        if (session.Connection.Terms.ReceiveMaximum is > 0 and var most) window = Math.Clamp(most - OthersInFlight, 1, window);
        if (journal.Use(open => open.Read(stream.Id, fromSeq, toSeq, window, MostBytesInFlight)) is not { } batch) return false;
        if (batch.Count == 0) doneUpTo(toSeq);

        var pace = Task.Delay(TimeSpan.FromSeconds(batch.Count / (double)settings.RecordsPerSecond), cancel);
        var sendings = batch.ConvertAll(record => SendAsync(session, stream, record, cancel));
        try
        {
            foreach (var (record, sending) in batch.Zip(sendings))
            {
                if (!await sending)
                {
                    pace = Task.Delay(settings.Timeout, cancel);
                    break;
                }

                doneUpTo(record.Seq);
            }
        }
        finally
        {
            await ((Task)Task.WhenAll(sendings)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await pace;
        return true;
    }

    private async Task<bool> SendAsync(
        PublisherSession session, JournalStream stream, StoredRecord record, CancellationToken cancel)
    {
        var topic = Topics.Record(record.Kind);
        if (session.CanCarry(topic, record.Json)) return await session.SendAsync(topic, record.Json, retain: false, cancel);

        // It stays in the journal, and the gap shows. Waiting for it would hold back every later record.
        log.RecordTooLarge(record.Seq, session.Connection.Terms.MaximumPacketSize ?? 0);
        if (stream.SkippedSeq is null)
        {
            journal.Alert(journal.Now(), "record-too-large",
                $"Record {record.Seq} is larger than the broker takes. Raise its max_packet_size, and it is sent.");
        }

        stream.SkippedSeq = Math.Min(record.Seq, stream.SkippedSeq ?? record.Seq);
        return true;
    }

    /// <summary>If this broker takes what an earlier one did not, sending goes on from there.</summary>
    private void ReturnToSkipped(PublisherSession session, JournalStream stream)
    {
        if (stream.SkippedSeq is { } seq
            && journal.Use(open => open.Read(stream.Id, seq, seq, mostRecords: 1, MostBytesInFlight)) is { } skipped
            && skipped.All(record => session.CanCarry(Topics.Record(record.Kind), record.Json)))
        {
            (stream.DeliveredSeq, stream.SkippedSeq) = (stream.BrokerSeq, null);
        }
    }
}

/// <summary>What is left to send of one <c>command/resend</c>.</summary>
internal sealed record Resend(string Stream, long LastSeq)
{
    public required long NextSeq { get; set; }
}
