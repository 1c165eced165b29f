using System.Net;
using System.Net.Sockets;

namespace Gateway.Testing;

/// <summary>A relay on loopback between a gateway and its broker, which can fail as a home's network does.</summary>
internal sealed class FaultyLink : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly int _brokerPort;
    private CancellationTokenSource _connections = new();

    public FaultyLink(int brokerPort)
    {
        _brokerPort = brokerPort;
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    /// <summary>Nothing from the broker arrives, so its acknowledgements are withheld.</summary>
    public bool LosesAnswers { get; set; }

    /// <summary>Nothing from the gateway arrives, and it is not told.</summary>
    public bool LosesMessages { get; set; }

    /// <summary>Closes the present connections, and lets new ones work.</summary>
    public void CutAndRestore()
    {
        Interlocked.Exchange(ref _connections, new()).Cancel();
        (LosesAnswers, LosesMessages) = (false, false);
    }

    public void Dispose()
    {
        _listener.Dispose();
        _connections.Cancel();
    }

    private async Task AcceptAsync()
    {
        while (true) _ = RelayAsync(await _listener.AcceptSocketAsync(), _connections.Token);
    }

    private async Task RelayAsync(Socket gateway, CancellationToken cut)
    {
        using var broker = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        using (gateway)
        {
            gateway.NoDelay = true;
            await broker.ConnectAsync(IPAddress.Loopback, _brokerPort, cut);
            await Task.WhenAny(
                CopyAsync(gateway, broker, () => LosesMessages, cut), CopyAsync(broker, gateway, () => LosesAnswers, cut));
        }
    }

    private static async Task CopyAsync(Socket from, Socket to, Func<bool> isLosing, CancellationToken cut)
    {
        // TCP never delivers what follows a hole, so a connection that has lost anything stays dead.
        var (buffer, isDead) = (new byte[1 << 16], false);
        while (await from.ReceiveAsync(buffer, cut) is > 0 and var count)
        {
            isDead |= isLosing();
            if (!isDead) await to.SendAsync(buffer.AsMemory(0, count), cut);
        }
    }
}
