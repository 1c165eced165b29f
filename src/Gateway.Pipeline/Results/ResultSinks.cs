using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Time;

namespace Gateway.Pipeline.Results;

/// <summary>One verb for each <see cref="ResultKind"/>.</summary>
internal static class ResultSinks
{
    public static void Record<T>(this IResultSink sink, string kind, Stamp stamp, T data, JsonTypeInfo<T> json)
        where T : class => sink.Add(Make(ResultKind.Record, kind, data, json, stamp));

    public static void Draft<T>(this IResultSink sink, string kind, Stamp stamp, T data, JsonTypeInfo<T> json)
        where T : class => sink.Add(Make(ResultKind.Draft, kind, data, json, stamp));

    public static void WithdrawDraft(this IResultSink sink, string kind, Stamp stamp) =>
        sink.Add(new(ResultKind.Withdrawal, kind, stamp, [], stamp));

    public static void Live<T>(this IResultSink sink, string topic, T payload, JsonTypeInfo<T> json)
        where T : class => sink.Add(Make(ResultKind.Live, topic, payload, json));

    public static void Retain<T>(this IResultSink sink, string topic, T payload, JsonTypeInfo<T> json)
        where T : class => sink.Add(Make(ResultKind.Retained, topic, payload, json));

    /// <summary>The value is a stored format, so it carries its own version number.</summary>
    public static void Keep<T>(this IResultSink sink, string name, T value, JsonTypeInfo<T> json)
        where T : class => sink.Add(Make(ResultKind.Kept, name, value, json));

    public static void Alert(this IResultSink sink, Stamp stamp, string code, string message, Site? site = null) => sink.Record(
        RecordKinds.Alert, stamp, new Alert { Code = code, Message = message, Site = site?.Name() }, MessageJson.Default.Alert);

    private static Result Make<T>(ResultKind kind, string name, T payload, JsonTypeInfo<T> json, Stamp stamp = default)
        where T : class => new(kind, name, payload, JsonSerializer.SerializeToUtf8Bytes(payload, json), stamp);
}

/// <summary>Hands each result to several sinks, in order.</summary>
internal sealed class ResultFanOut(params IResultSink[] sinks) : IResultSink
{
    public void Add(Result result)
    {
        foreach (var sink in sinks) sink.Add(result);
    }
}
