using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Serial;

/// <summary>Any two-way stream in place of a port. The stream stays open when the link is disposed.</summary>
internal sealed class StreamLink(Stream stream) : ISerialLink
{
    private readonly TaskCompletionSource<SensorFault> _broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource _closing = new();
    private Task _reading = Task.CompletedTask;

    public Task<SensorFault> Broken => _broken.Task;

    private static SensorFault Ended => new(FaultKind.Dropped, "Its stream has ended.");

    public void SetBaudRate(int baudRate)
    {
    }

    public void Listen(BytesHandler received) => _reading = Task.Run(() => ReadAsync(received));

    public async Task WriteAsync(byte[] bytes, CancellationToken cancel)
    {
        try
        {
            await stream.WriteAsync(bytes, cancel);
        }
        catch (Exception cause) when (cause is IOException or ObjectDisposedException)
        {
            throw Ended;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _closing.Dispose();
    }

    private async Task ReadAsync(BytesHandler received)
    {
        try
        {
            var buffer = new byte[4096];
            while (await stream.ReadAsync(buffer, _closing.Token) is > 0 and var count) received(buffer.AsSpan(0, count));
        }
        finally
        {
            _broken.SetResult(Ended);
        }
    }
}
