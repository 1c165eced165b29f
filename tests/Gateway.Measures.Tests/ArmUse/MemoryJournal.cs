using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Gateway.Messages;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>Stores results as JSON and gives them back as history, so that a test can restart a measure.</summary>
internal sealed class MemoryJournal : IResultSink, IHistory
{
    private readonly List<Result> _records = [];
    private readonly Dictionary<(ResultKind, string), Result> _latest = [];

    public void Add(Result result)
    {
        if (result.Kind == ResultKind.Record) _records.Add(result);
        else _latest[(result.Kind, result.Name)] = result;
    }

    public List<T> All<T>() => [.. _records.Select(record => record.Payload).OfType<T>()];

    public T Latest<T>(ResultKind kind, string name) => (T)_latest[(kind, name)].Payload;

    public IEnumerable<RecordEnvelope> Records(string kind, DateTime sinceUtc) =>
        _records.FindAll(record => record.Name == kind && record.Stamp.Utc >= sinceUtc).Select(record => new RecordEnvelope
        {
            Stream = "test",
            Seq = 1,
            Kind = kind,
            Patient = "p-0042",
            Time = record.Stamp.Utc,
            TimeUnsure = record.Stamp.Unsure,
            Data = JsonElement.Parse(record.Json),
        });

    public T? Kept<T>(string name, JsonTypeInfo<T> json) where T : class =>
        _latest.TryGetValue((ResultKind.Kept, name), out var kept) ? JsonSerializer.Deserialize(kept.Json, json) : null;
}
