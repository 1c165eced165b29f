using System.Buffers;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Channel;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Server;

namespace Gateway.Delivery.Mqtt;

/// <summary>
/// The embedded broker's listener. The library's own takes any number of connections, and allocates whatever size a packet
/// declares, before it has seen a password.
/// </summary>
internal sealed class LimitedTcpAdapter(IPEndPoint listen) : IMqttServerAdapter
{
    private const int MostConnections = 64, MostConnectBytes = 64 << 10, MostPacketBytes = 2 << 20;

    private readonly TcpListener _listener = new(listen);
    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentDictionary<Socket, bool> _connections = [];

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public int Port { get; private set; }

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        _listener.Start();
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        _ = AcceptAsync(logger, _stop.Token);
        return Task.CompletedTask;
    }

    public Task StopAsync()
    {
        Dispose();
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
        foreach (var socket in _connections.Keys) socket.Dispose();
    }

    private async Task AcceptAsync(IMqttNetLogger logger, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                var socket = await _listener.AcceptSocketAsync(stop);

                // The gateway itself must always get in.
                var isLocal = ((IPEndPoint)socket.RemoteEndPoint!).Address.Equals(((IPEndPoint)socket.LocalEndPoint!).Address);
                if (_connections.Count >= (isLocal ? 2 * MostConnections : MostConnections)) socket.Dispose();
                else _ = ServeAsync(socket, logger);
            }
            catch (SocketException)
            {
                // As when there is no descriptor to spare.
                await Task.Delay(100, stop);
            }
        }
    }

    private async Task ServeAsync(Socket socket, IMqttNetLogger logger)
    {
        _connections[socket] = true;
        try
        {
            socket.NoDelay = true;
            using var adapter = new MqttChannelAdapter(
                new Channel(socket), new MqttPacketFormatterAdapter(new MqttBufferWriter(4096, ushort.MaxValue)), logger);
            await ClientHandler!(adapter);
        }
        finally
        {
            socket.Dispose();
            _connections.TryRemove(socket, out _);
        }
    }

    /// <summary>Follows the packets' fixed headers (MQTT 5, 2.1.1) as they are read, and fails at one too large.</summary>
    private sealed class Channel(Socket socket) : IMqttChannel
    {
        private int _mostBytes = MostConnectBytes, _headerBytes, _declaredBytes, _bodyBytesLeft;

        public X509Certificate2? ClientCertificate => null;

        public EndPoint LocalEndPoint { get; } = socket.LocalEndPoint!;

        public EndPoint RemoteEndPoint { get; } = socket.RemoteEndPoint!;

        public bool IsSecureConnection => false;

        public Task ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task DisconnectAsync(CancellationToken cancellationToken)
        {
            socket.Dispose();
            return Task.CompletedTask;
        }

        public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
        {
            var received = await socket.ReceiveAsync(buffer.AsMemory(offset, count), cancellationToken);
            Follow(buffer.AsSpan(offset, received));
            return received;
        }

        public async Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken)
        {
            foreach (var segment in buffer) await socket.SendAsync(segment, cancellationToken);
        }

        public void Dispose() => socket.Dispose();

        private void Follow(ReadOnlySpan<byte> bytes)
        {
            while (true)
            {
                var body = Math.Min(_bodyBytesLeft, bytes.Length);
                _bodyBytesLeft -= body;
                if (body == bytes.Length) return;
                TakeHeaderByte(bytes[body]);
                bytes = bytes[(body + 1)..];
            }
        }

        /// <summary>The packet's type, then its length in up to four groups of seven bits.</summary>
        private void TakeHeaderByte(byte value)
        {
            if (_headerBytes++ == 0) return;
            _declaredBytes |= (value & 0x7F) << (7 * (_headerBytes - 2));
            if (_declaredBytes > _mostBytes || _headerBytes > 5) throw new IOException("A packet is too large.");
            if (value >= 0x80) return;
            (_bodyBytesLeft, _headerBytes, _declaredBytes, _mostBytes) = (_declaredBytes, 0, 0, MostPacketBytes);
        }
    }
}
