using Gateway.Pipeline.Results;

namespace Gateway.Delivery.Storage;

/// <summary>Someone whom the gateway no longer measures, and whose last day is still to be recorded.</summary>
internal sealed class FormerPatient(JournalSupervisor journal, string id, bool isSimulated) : IResultSink
{
    private readonly List<Result> _records = [];

    public IHistory History { get; } = new JournalHistory(journal, id, isSimulated);

    public static List<FormerPatient> WithOpenDays(JournalSupervisor journal) => journal.Use(open => open.Streams
        .Select(stream => (stream.Owner.Patient, stream.Owner.IsSimulated)).Distinct()
        .Where(who => !open.Current.Owner.IsOf(who.Patient, who.IsSimulated)
            && JournalHistory.HasOpenDay(open.File, who.Patient, who.IsSimulated))
        .Select(who => new FormerPatient(journal, who.Patient, who.IsSimulated))
        .ToList()) ?? [];

    public void Add(Result result)
    {
        if (result.Kind == ResultKind.Record) _records.Add(result);
    }

    /// <summary>Journals what was added, under this patient. If the disk refuses, the next start tries again.</summary>
    public void Commit()
    {
        if (_records.Count > 0) journal.Do(open => open.WriteFor(id, isSimulated, _records, journal.Now()));
    }
}
