using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Threading.Channels;

namespace Gateway.Pipeline.Commands;

/// <summary>How a command went: refused with a reason, or done with an optional result.</summary>
internal sealed record CommandOutcome(string? Error, JsonElement? Result = null)
{
    public static CommandOutcome Done { get; } = new(Error: null);

    /// <summary>The refusal is a passing one.</summary>
    public bool TryAgain { get; private init; }

    public static CommandOutcome Refused(string reason) => new(reason);

    public static CommandOutcome NotNow(string reason) => new(reason) { TryAgain = true };

    public static CommandOutcome With<T>(T result, JsonTypeInfo<T> json) =>
        new(Error: null, JsonSerializer.SerializeToElement(result, json));
}

/// <summary>
/// Where commands from MQTT and from the patient's page meet their handlers. Handlers run on the measuring thread between
/// two moments, so a measure needs no locks; they must be quick.
/// </summary>
internal sealed class CommandDispatcher
{
    private const int MostWaiting = 16;

    private readonly ConcurrentDictionary<string, Func<JsonElement, CommandOutcome>> _handlers = new();
    private readonly Channel<Action> _waiting = Channel.CreateBounded<Action>(MostWaiting);

    /// <summary>Awaited before a command goes to its handler, for what takes too long for the measuring thread.</summary>
    public Func<string, CancellationToken, Task> Prepare { get; set; } = (_, _) => Task.CompletedTask;

    public IEnumerable<string> Names => _handlers.Keys.Order(StringComparer.Ordinal);

    /// <summary>
    /// A request that does not have the shape of <typeparamref name="T"/> is refused before the handler sees it.
    /// </summary>
    public void Register<T>(string name, JsonTypeInfo<T> json, Func<T, CommandOutcome> handler) => _handlers[name] = request =>
    {
        T? parsed;
        try
        {
            parsed = request.Deserialize(json);
        }
        catch (JsonException fault)
        {
            return CommandOutcome.Refused($"The request does not fit '{name}': {fault.Message}");
        }

        return parsed is null ? CommandOutcome.Refused("The request must be a JSON object.") : handler(parsed);
    };

    public async Task<CommandOutcome> SubmitAsync(string name, JsonElement request, CancellationToken cancel)
    {
        if (!_handlers.TryGetValue(name, out var handler))
            return CommandOutcome.Refused($"There is no such command. Use one of: {string.Join(", ", Names)}.");

        await Prepare(name, cancel);
        var outcome = new TaskCompletionSource<CommandOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
        var copy = request.Clone();
        return _waiting.Writer.TryWrite(() => outcome.SetResult(Handle(handler, copy)))
            ? await outcome.Task.WaitAsync(cancel)
            : CommandOutcome.NotNow("The gateway is busy. Send the command again in a moment.");
    }

    /// <summary>Called by the measuring thread.</summary>
    public void RunWaiting()
    {
        while (_waiting.Reader.TryRead(out var command)) command();
    }

    /// <summary>
    /// A command waits at the broker until it is answered, so one that stopped the gateway would do so at every start.
    /// </summary>
    private static CommandOutcome Handle(Func<JsonElement, CommandOutcome> handler, JsonElement request)
    {
        try
        {
            return handler(request);
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            return CommandOutcome.Refused(
                $"The gateway could not carry this out ({fault.GetType().Name}: {fault.Message}). Please report it.");
        }
    }
}
