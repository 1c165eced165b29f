using Gateway.Clinic.Intake;
using Gateway.Clinic.Store;
using Gateway.Messages;

namespace Gateway.Clinic.Requests;

/// <summary>Asks gateways for the records that are missing, a range at a time, and for the next as soon as one is in.</summary>
internal sealed class Resends(Database database, BrokerLink link, TimeSpan timeout, TimeProvider time)
{
    /// <summary>
    /// A default mosquitto drops what exceeds 1,000 queued messages, so no more than 800 are ever on their way.
    /// </summary>
    private const int MostInRange = 400, MostAwaited = 800;

    /// <summary>A range that a gateway has answered for this often, and not sent, counts as lost.</summary>
    private const int MostEmptyAnswers = 5;

    private readonly Dictionary<string, Asked> _asked = [];

    public void NoteAnswer(string gateway, CommandResponse response)
    {
        if (_asked.TryGetValue(gateway, out var asked) && asked.Attempt.IsAnsweredBy(response))
            _asked[gateway] = asked with { Answers = asked.Answers + 1 };
    }

    public async Task AskAsync(CancellationToken stop)
    {
        GiveUpOnWhatIsGone();
        foreach (var (gateway, asked) in database.Read(Choose))
        {
            var request = new ResendRequest
            {
                Transaction = asked.Attempt.Transaction,
                Stream = asked.Range.Stream,
                FromSeq = asked.Range.FirstSeq,
                ToSeq = asked.Range.LastSeq,
            };
            await link.CommandAsync(gateway, ResendRequest.Command, request, DeliveryJson.Default.ResendRequest, stop);
        }
    }

    private void GiveUpOnWhatIsGone()
    {
        foreach (var (gateway, asked) in _asked)
        {
            if (asked.Answers >= MostEmptyAnswers && !IsAwaited(asked))
                database.Write(sql => Gaps.GiveUp(sql, gateway, asked.Range));
        }
    }

    private List<(string Gateway, Asked Asked)> Choose(Sql sql)
    {
        var gateways = Gaps.GatewaysToAsk(sql).ToHashSet();
        var awaited = 0L;
        foreach (var (gateway, asked) in _asked)
        {
            var missing = gateways.Contains(gateway) ? Gaps.CountMissing(sql, gateway, asked.Range) : 0;
            if (missing == 0) _asked.Remove(gateway);
            else if (IsAwaited(asked)) awaited += missing;
        }

        List<(string, Asked)> chosen = [];
        // Those that answer go first, so that a few mute gateways cannot hold up the rest.
        foreach (var gateway in gateways.OrderBy(_asked.ContainsKey).TakeWhile(_ => awaited + MostInRange <= MostAwaited))
        {
            if (NextRequest(sql, gateway) is not { } next) continue;
            _asked[gateway] = next;
            chosen.Add((gateway, next));
            awaited += next.Range.LastSeq - next.Range.FirstSeq + 1;
        }

        return chosen;
    }

    private Asked? NextRequest(Sql sql, string gateway)
    {
        var last = _asked.GetValueOrDefault(gateway);
        if (last?.Attempt.IsTimeToRepeat(time, timeout) == false || Gaps.NextRange(sql, gateway, MostInRange) is not { } range)
            return null;
        return last?.Range == range
            ? last with { Attempt = last.Attempt.Again(time.GetTimestamp()) }
            : new(range, new(time.GetTimestamp()), Answers: 0);
    }

    private bool IsAwaited(Asked asked) => time.GetElapsedTime(asked.Attempt.SentAt) < timeout;

    private sealed record Asked(StreamRange Range, Attempt Attempt, int Answers);
}
