using System.Text.Json.Serialization.Metadata;
using Gateway.Messages;

namespace Gateway.Pipeline.Results;

/// <summary>What has been stored for the present patient. It reads the disk: use it at start-up, never for each sample.</summary>
internal interface IHistory
{
    /// <summary>Records of one kind stamped at or after a time, in the order they were made.</summary>
    IEnumerable<RecordEnvelope> Records(string kind, DateTime sinceUtc);

    /// <summary>The value last kept under a name, or null.</summary>
    T? Kept<T>(string name, JsonTypeInfo<T> json) where T : class;
}

/// <summary>The history of a recording that is analysed on its own.</summary>
internal sealed class NoHistory : IHistory
{
    public IEnumerable<RecordEnvelope> Records(string kind, DateTime sinceUtc) => [];

    public T? Kept<T>(string name, JsonTypeInfo<T> json) where T : class => null;
}
