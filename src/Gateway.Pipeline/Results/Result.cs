using Gateway.Pipeline.Time;

namespace Gateway.Pipeline.Results;

/// <summary>What becomes of a <see cref="Result"/>.</summary>
internal enum ResultKind
{
    /// <summary>Journalled, then published under <c>record/{name}</c>. It replaces any draft of its name and stamp.</summary>
    Record,

    /// <summary>
    /// A record so far. It replaces the last draft of its name and stamp, and becomes the record after a crash.
    /// </summary>
    Draft,

    /// <summary>Takes back the draft of its name and stamp, which no record will replace.</summary>
    Withdrawal,

    /// <summary>Published under its name at QoS 0, and not stored.</summary>
    Live,

    /// <summary>Published under its name and retained, and again after each reconnection.</summary>
    Retained,

    /// <summary>Stored under its name for this patient, to be read back through <see cref="IHistory"/> after a restart.</summary>
    Kept,
}

/// <summary>One output of the pipeline.</summary>
/// <param name="Kind">What becomes of it.</param>
/// <param name="Name">The record's kind, the topic below the gateway's prefix, or the name that it is kept under.</param>
/// <param name="Payload">The message itself, for observers in this process.</param>
/// <param name="Json">The same in UTF-8. For a record or draft, this is the envelope's <c>data</c>.</param>
/// <param name="Stamp">The time of a record or draft.</param>
internal sealed record Result(ResultKind Kind, string Name, object Payload, byte[] Json, Stamp Stamp = default);

/// <summary>Takes results from any thread, quickly.</summary>
internal interface IResultSink
{
    void Add(Result result);
}
