using System.Text.Json.Serialization.Metadata;
using Gateway.Messages;

namespace Gateway.Pipeline.Results;

/// <summary>What has been stored for the present patient. It reads the disk: use it seldom, never for each sample.</summary>
internal interface IHistory
{
    /// <summary>
    /// False once an answer may have left something out, because the journal could not be read. Nothing that rests on the past
    /// may be stored then. The gateway starts afresh when the journal is back.
    /// </summary>
    bool IsComplete => true;

    /// <summary>Records of one kind stamped at or after a time, in the order they were made.</summary>
    IEnumerable<RecordEnvelope> Records(string kind, DateTime sinceUtc);

    /// <summary>The same, but only those whose time is wanted.</summary>
    IEnumerable<RecordEnvelope> Records(string kind, DateTime sinceUtc, Func<DateTime, bool> isWanted) =>
        Records(kind, sinceUtc).Where(record => isWanted(record.Time));

    /// <summary>The times of the last few records of one kind to be made, whatever the clock said. In no order.</summary>
    IEnumerable<DateTime> LatestTimes(string kind, int count) =>
        Records(kind, DateTime.MinValue).TakeLast(count).Select(record => record.Time);

    /// <summary>The value last kept under a name, or null.</summary>
    T? Kept<T>(string name, JsonTypeInfo<T> json) where T : class;
}

/// <summary>The history of a recording that is analysed on its own.</summary>
internal sealed class NoHistory : IHistory
{
    public IEnumerable<RecordEnvelope> Records(string kind, DateTime sinceUtc) => [];

    public T? Kept<T>(string name, JsonTypeInfo<T> json) where T : class => null;
}
