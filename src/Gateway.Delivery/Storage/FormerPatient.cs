using Gateway.Pipeline.Results;

namespace Gateway.Delivery.Storage;

/// <summary>Someone whom the gateway no longer measures, and whose last day or late data is still to be recorded.</summary>
internal sealed class FormerPatient(JournalSupervisor journal, string id, bool isSimulated) : IResultSink
{
    private readonly List<Result> _records = [];

    public string Id => id;

    public IHistory History { get; } = new JournalHistory(journal, id, isSimulated);

    public bool IsSimulated => isSimulated;

    public static List<FormerPatient> Unfinished(JournalSupervisor journal, Func<string, bool, bool> hasLateData) =>
        journal.Use(open => open.Streams
            .Where(stream => stream.LastSeq > 0)
            .Select(stream => (stream.Owner.Patient, stream.Owner.IsSimulated)).Distinct()
            .Where(who => !open.Current.Owner.IsOf(who.Patient, who.IsSimulated)
                && (hasLateData(who.Patient, who.IsSimulated)
                    || JournalHistory.HasOpenDay(open.File, who.Patient, who.IsSimulated)))
            .Select(who => new FormerPatient(journal, who.Patient, who.IsSimulated))
            .ToList()) ?? [];

    public void Add(Result result)
    {
        if (result.Kind == ResultKind.Record) _records.Add(result);
    }

    /// <summary>Journals what was added, under this patient. If the disk refuses, the next start tries again.</summary>
    public bool Commit() => _records.Count == 0 || journal.Use(open =>
    {
        open.WriteFor(id, isSimulated, _records, journal.Now());
        _records.Clear();
        return true;
    });
}
