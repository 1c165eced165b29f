using Gateway.Delivery.Storage;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Delivery.Export;

/// <summary>Which records to export. By default, everything retained but revised days and repeats.</summary>
internal sealed record RecordSelection
{
    private const int RecordsPerRead = 500;

    /// <summary>A retry repeated one commit, which held at most half as many.</summary>
    private const int RecordsBetweenRepeats = 1000;

    public string? Patient { get; init; }

    /// <summary>Empty means all.</summary>
    public IReadOnlyList<string> Kinds { get; init; } = [];

    public bool HasAllRevisions { get; init; }

    public DateTime FromUtc { get; init; } = DateTime.MinValue;

    /// <summary>Exclusive.</summary>
    public DateTime UntilUtc { get; init; } = DateTime.MaxValue;

    /// <summary>In journal order. The end is fixed now, so it can be read twice while a gateway adds more.</summary>
    public IEnumerable<StoredRecord> From(JournalFile file)
    {
        var streams = JournalStream.ReadAll(file);
        var chosen = streams.FindAll(stream => Patient is null || stream.Owner.Patient == Patient);
        if (Patient is not null && chosen.Count == 0) throw new BadInputException(JournalStream.NoSuchPatient(Patient, streams));

        if (HasAllRevisions) return chosen.SelectMany(stream => Read(file, stream)).Where(Fits);
        var records = chosen.SelectMany(stream => WithoutRepeats(file, stream)).Where(Fits);
        var revisions = new DayRevisions(chosen
            .SelectMany(stream => StoredRecord.ReadWhere(
                file, "kind = $1 AND +stream = $2 AND seq <= $3 ORDER BY seq", RecordKinds.UseDay, stream.Id, stream.LastSeq))
            .Select(record => record.Envelope()));
        return records.Select(revisions.Choose).OfType<StoredRecord>();
    }

    /// <summary>
    /// On a failing card, release 0.1.0 stored a record again under a new number at each retry. Only the latest records are
    /// remembered: with late data every minute has several, and a year of them would not fit in memory.
    /// </summary>
    private static IEnumerable<StoredRecord> WithoutRepeats(JournalFile file, JournalStream stream)
    {
        HashSet<(string Kind, DateTime TimeUtc, string Data)> latest = [], before = [];
        foreach (var record in Read(file, stream))
        {
            if (latest.Count == RecordsBetweenRepeats) (before, latest) = (latest, []);
            var identity = (record.Kind, record.TimeUtc, record.Envelope().Data.GetRawText());
            if ((latest.Add(identity) && !before.Contains(identity)) || record.Kind == RecordKinds.UseDay) yield return record;
        }
    }

    /// <summary>A little at a time: while a read is open, the gateway's write-ahead log can only grow.</summary>
    private static IEnumerable<StoredRecord> Read(JournalFile file, JournalStream stream)
    {
        for (var seq = stream.FirstSeq; seq <= stream.LastSeq; seq += RecordsPerRead)
        {
            var lastSeq = Math.Min(stream.LastSeq, seq + RecordsPerRead - 1);
            foreach (var record in StoredRecord.ReadRange(file, stream.Id, seq, lastSeq).ToList()) yield return record;
        }
    }

    private bool Fits(StoredRecord record) =>
        (Kinds.Count == 0 || Kinds.Contains(record.Kind)) && TimeOf(record) is var time && time >= FromUtc && time < UntilUtc;

    /// <summary>A day goes by the patient's date. East of Greenwich it begins on the UTC day before.</summary>
    private static DateTime TimeOf(StoredRecord record) =>
        record.Kind == RecordKinds.UseDay && record.Envelope().Data.TryGetProperty("date", out var date)
            ? date.GetDateTime()
            : record.TimeUtc;
}
