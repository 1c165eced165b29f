using Gateway.Infrastructure.Sqlite;
using Gateway.Messages;

namespace Gateway.Clinic.Store;

/// <summary>
/// The records that are known to exist and have not arrived, as ranges of <c>seq</c>. A gap is <i>lost</i> when its gateway can
/// no longer send it; it is then not asked for, and still closes if its records turn up.
/// </summary>
internal static class Gaps
{
    /// <summary>False if this number has come before.</summary>
    public static bool NoteArrival(Sql sql, string gateway, string stream, long seq)
    {
        var highest = Highest(sql, gateway, stream);
        if (seq > highest)
        {
            Add(sql, gateway, new(stream, highest + 1, seq - 1), lost: false);
            sql.Run("REPLACE INTO streams VALUES ($1, $2, $3)", gateway, stream, seq);
            return true;
        }

        var before = sql.All(
            "SELECT first, last, lost FROM gaps WHERE gateway = $1 AND stream = $2 AND first <= $3 ORDER BY first DESC LIMIT 1",
            row => (Gap: new StreamRange(stream, row.GetInt64(0), row.GetInt64(1)), Lost: row.GetBoolean(2)),
            gateway, stream, seq);
        if (before is not [var (gap, lost)] || gap.LastSeq < seq) return false;
        Cut(sql, gateway, gap, seq, seq, lost);
        return true;
    }

    /// <summary>
    /// A record that came and was malformed is lost: asking again would bring the same, until something is mended.
    /// </summary>
    public static void NoteUnusable(Sql sql, string gateway, string stream, long seq)
    {
        if (NoteArrival(sql, gateway, stream, seq)) Add(sql, gateway, new(stream, seq, seq), lost: true);
    }

    /// <summary>What a gateway says that it can send again.</summary>
    public static IEnumerable<StreamRange> Retained(GatewayHealth health) => (health.EarlierStreams ?? [])
        .Concat(health.Stream is null ? [] : [new StreamRange(health.Stream, health.FirstSeq, health.LastSeq)]);

    /// <summary>
    /// Only health shows that the <i>last</i> records are missing, since no later record comes to reveal the hole.
    /// </summary>
    public static void NoteHealth(Sql sql, string gateway, GatewayHealth health)
    {
        foreach (var retained in Retained(health))
        {
            // The backlog is still on its way, and may belong to any of the streams.
            var (highest, sent) = (Highest(sql, gateway, retained.Stream), retained.LastSeq - health.Backlog);
            if (sent > highest)
            {
                Add(sql, gateway, new(retained.Stream, highest + 1, sent), lost: false);
                sql.Run("REPLACE INTO streams VALUES ($1, $2, $3)", gateway, retained.Stream, sent);
            }

            if (retained.FirstSeq > 1) GiveUp(sql, gateway, new(retained.Stream, 1, retained.FirstSeq - 1));
        }
    }

    public static void GiveUp(Sql sql, string gateway, StreamRange range)
    {
        foreach (var gap in OpenWithin(sql, gateway, range))
        {
            var part = new StreamRange(gap.Stream, Math.Max(gap.FirstSeq, range.FirstSeq), Math.Min(gap.LastSeq, range.LastSeq));
            Cut(sql, gateway, gap, part.FirstSeq, part.LastSeq, lost: false);
            Add(sql, gateway, part, lost: true);
        }
    }

    public static void Reopen(Sql sql, string gateway) => sql.Run("UPDATE gaps SET lost = 0 WHERE gateway = $1", gateway);

    /// <summary>The streams with an open gap, of gateways that are not known to be away.</summary>
    public static List<(string Gateway, string Stream)> StreamsToAskFor(Sql sql) => sql.All(
        """
        SELECT DISTINCT gateway, stream FROM gaps JOIN gateways ON id = gateway
        WHERE NOT lost AND ifnull(state, 'online') = 'online'
        """,
        row => (row.GetString(0), row.GetString(1)));

    /// <summary>
    /// At most so many records from the start of a stream's first open gap. It takes in other gaps that are near.
    /// </summary>
    public static StreamRange NextRange(Sql sql, string gateway, string stream, int mostRecords)
    {
        var first = sql.Number("SELECT min(first) FROM gaps WHERE gateway = $1 AND stream = $2 AND NOT lost", gateway, stream);
        var most = new StreamRange(stream, first!.Value, first.Value + mostRecords - 1);
        return most with { LastSeq = Math.Min(most.LastSeq, OpenWithin(sql, gateway, most)[^1].LastSeq) };
    }

    public static long CountMissing(Sql sql, string gateway, StreamRange range) => OpenWithin(sql, gateway, range)
        .Sum(gap => Math.Min(gap.LastSeq, range.LastSeq) - Math.Max(gap.FirstSeq, range.FirstSeq) + 1);

    private static List<StreamRange> OpenWithin(Sql sql, string gateway, StreamRange range) => sql.All(
        """
        SELECT first, last FROM gaps
        WHERE gateway = $1 AND stream = $2 AND first <= $4 AND last >= $3 AND NOT lost ORDER BY first
        """,
        row => new StreamRange(range.Stream, row.GetInt64(0), row.GetInt64(1)),
        gateway, range.Stream, range.FirstSeq, range.LastSeq);

    private static long Highest(Sql sql, string gateway, string stream) =>
        sql.Number("SELECT highest FROM streams WHERE gateway = $1 AND stream = $2", gateway, stream) ?? 0;

    /// <summary>Takes a stretch out of a gap, and keeps what lies on either side of it.</summary>
    private static void Cut(Sql sql, string gateway, StreamRange gap, long firstSeq, long lastSeq, bool lost)
    {
        sql.Run("DELETE FROM gaps WHERE gateway = $1 AND stream = $2 AND first = $3", gateway, gap.Stream, gap.FirstSeq);
        Add(sql, gateway, gap with { LastSeq = firstSeq - 1 }, lost);
        Add(sql, gateway, gap with { FirstSeq = lastSeq + 1 }, lost);
    }

    private static void Add(Sql sql, string gateway, StreamRange gap, bool lost)
    {
        if (gap.FirstSeq <= gap.LastSeq)
            sql.Run("INSERT INTO gaps VALUES ($1, $2, $3, $4, $5)", gateway, gap.Stream, gap.FirstSeq, gap.LastSeq, lost);
    }
}
