using System.Net.Sockets;
using System.Text.Json;
using System.Threading.Channels;

namespace Gateway.Testing.Sensors;

/// <summary>A call to the mock BlueZ. Bytes among its arguments are in hex, and whatever else is not text is in JSON.</summary>
internal sealed record BlueZCall(int Number, string Name, string Path, string Sender, string[] Arguments);

/// <summary>One life of mock_bluez.py. Disposal kills it, as a crash of bluetoothd would.</summary>
internal sealed class BlueZProcess : IDisposable
{
    private readonly Socket _listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
    private readonly Channel<string> _orders = Channel.CreateUnbounded<string>();
    private readonly ChildProcess _python;
    private readonly Task _serving;

    /// <param name="busAddress">The private bus to serve on.</param>
    /// <param name="socketPath">A path that is free.</param>
    /// <param name="called">Takes each call, to answer it with an order now or later.</param>
    public BlueZProcess(string busAddress, string socketPath, Action<BlueZProcess, BlueZCall> called)
    {
        _listener.Bind(new UnixDomainSocketEndPoint(socketPath));
        _listener.Listen();
        var script = Path.Combine(AppContext.BaseDirectory, "Sensors", "mock_bluez.py");
        _python = new ChildProcess(Needs.Python("dbus"), [script, busAddress, socketPath]);
        _serving = Task.Run(() => ServeAsync(called));
    }

    public string Output => $"{_python.Output}{_serving.Exception}";

    public void Order(params object?[] words) => _orders.Writer.TryWrite(JsonSerializer.Serialize(words));

    public void Dispose()
    {
        _orders.Writer.TryComplete();
        _python.Dispose();
        _listener.Dispose();
    }

    private async Task ServeAsync(Action<BlueZProcess, BlueZCall> called)
    {
        await using var stream = new NetworkStream(await _listener.AcceptAsync(), ownsSocket: true);
        _ = SendOrdersAsync(stream);
        var reader = new StreamReader(stream);
        while (await reader.ReadLineAsync() is { } line) called(this, JsonSerializer.Deserialize<BlueZCall>(line)!);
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
}
