using System.Net.Sockets;
using System.Threading.Channels;

namespace Gateway.Testing.Sensors;

/// <summary>One life of mock_bluez.py. Disposal kills it, as a crash of bluetoothd would.</summary>
internal sealed class BlueZProcess : IDisposable
{
    private readonly Socket _listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
    private readonly Channel<string> _orders = Channel.CreateUnbounded<string>();
    private readonly ChildProcess _python;

    /// <param name="busAddress">The private bus to serve on.</param>
    /// <param name="socketPath">A path that is free.</param>
    /// <param name="answer">Takes the words of a question, and returns an error's name or nothing, and a text.</param>
    public BlueZProcess(string busAddress, string socketPath, Func<string[], (string Error, string Text)> answer)
    {
        _listener.Bind(new UnixDomainSocketEndPoint(socketPath));
        _listener.Listen();
        var script = Path.Combine(AppContext.BaseDirectory, "Sensors", "mock_bluez.py");
        _python = new ChildProcess(Needs.Python("dbusmock"), [script, busAddress, socketPath]);
        _ = Task.Run(() => ServeAsync(answer)).ContinueWith(served => served.Exception, TaskScheduler.Default);
    }

    public string Output => _python.Output;

    public void Order(params string[] words) => _orders.Writer.TryWrite(string.Join('\t', words));

    public void Dispose()
    {
        _orders.Writer.TryComplete();
        _python.Dispose();
        _listener.Dispose();
    }

    private async Task ServeAsync(Func<string[], (string, string)> answer)
    {
        await using var orders = new NetworkStream(await _listener.AcceptAsync(), ownsSocket: true);
        await using var questions = new NetworkStream(await _listener.AcceptAsync(), ownsSocket: true);
        await Task.WhenAll(SendOrdersAsync(orders), AnswerAsync(questions, answer));
    }

    private async Task SendOrdersAsync(Stream stream)
    {
        var writer = new StreamWriter(stream);
        while (await _orders.Reader.WaitToReadAsync())
        {
            while (_orders.Reader.TryRead(out var order)) await writer.WriteLineAsync(order);
            await writer.FlushAsync();
        }
    }

    private static async Task AnswerAsync(Stream stream, Func<string[], (string, string)> answer)
    {
        var (reader, writer) = (new StreamReader(stream), new StreamWriter(stream) { AutoFlush = true });
        while (await reader.ReadLineAsync() is { } question)
        {
            var (error, text) = answer(question.Split('\t'));
            await writer.WriteLineAsync($"{error}\t{text}");
        }
    }
}
