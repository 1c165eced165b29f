using System.Text.Json;

namespace Gateway.Testing;

/// <summary>One message as a subscriber got it. <paramref name="Retained"/> is the flag that it was published with.</summary>
internal sealed record Received(string Topic, int Qos, bool Retained, string Payload)
{
    public JsonElement Json => JsonElement.Parse(Payload);
}

/// <summary>mosquitto_sub, which shares no code with the product. It reconnects by itself.</summary>
internal sealed class Subscriber : IDisposable
{
    private const string Marker = "message ";

    private readonly ChildProcess _process;
    private readonly List<Received> _messages = [];
    private int _parsedLength;

    // Its debugging lines tell when it has subscribed, and stdbuf has them written at once.
    private Subscriber(int port, string filter, string[] options) => _process = new(Needs.Program("stdbuf"),
    [
        "-oL", Needs.Program("mosquitto_sub"), "-p", $"{port}", "-V", "5", "-q", "1", "-t", filter,
        "--retain-as-published", "-d", "-F", Marker + "%q %r %t %p", .. options,
    ]);

    /// <summary>Everything so far, in the order it came.</summary>
    public IReadOnlyList<Received> Messages
    {
        get
        {
            lock (_messages)
            {
                var output = _process.Output;
                foreach (var line in output[_parsedLength..].Split('\n'))
                {
                    if (line.StartsWith(Marker, StringComparison.Ordinal)
                        && line.Split(' ', 5) is [_, var qos, var retained, var topic, var payload])
                    {
                        _messages.Add(new(topic, qos[0] - '0', retained == "1", payload));
                    }
                }

                _parsedLength = output.Length;
                return [.. _messages];
            }
        }
    }

    /// <summary>Returns once it has subscribed.</summary>
    /// <param name="port">Of a broker on loopback.</param>
    /// <param name="filter">The topics.</param>
    /// <param name="options">
    /// More options for mosquitto_sub, such as credentials, or <c>-c -i NAME</c> for a lasting session.
    /// </param>
    public static async Task<Subscriber> StartAsync(int port, string filter = "rehab/v1/#", params string[] options)
    {
        var subscriber = new Subscriber(port, filter, options);
        try
        {
            await subscriber._process.WaitForOutputAsync("Subscribed (mid");
            return subscriber;
        }
        catch
        {
            subscriber.Dispose();
            throw;
        }
    }

    /// <summary>The payloads so far on topics that end in <paramref name="topic"/>, such as <c>live/use</c>.</summary>
    public IReadOnlyList<JsonElement> On(string topic) =>
    [
        .. Messages.Where(
            message => message.Payload.Length > 0 && $"/{message.Topic}".EndsWith($"/{topic}", StringComparison.Ordinal))
            .Select(message => message.Json),
    ];

    /// <summary>The first payload on such a topic that fits, whether it has come already or is still to come.</summary>
    public async Task<JsonElement> WaitForAsync(string topic, Func<JsonElement, bool>? fits = null)
    {
        fits ??= _ => true;
        await Eventually.True(() => On(topic).Any(fits), $"a message on {topic}", () => string.Join('\n', Messages.TakeLast(30)));
        return On(topic).First(fits);
    }

    public void Dispose() => _process.Dispose();
}
