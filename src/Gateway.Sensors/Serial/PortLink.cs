using System.IO.Ports;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Serial;

/// <summary>A serial port at 8N1. System.IO.Ports sets the line up and writes; a <see cref="PortFile"/> reads.</summary>
internal sealed class PortLink : ISerialLink
{
    /// <summary>Letting bytes gather for this long takes several samples a wake-up. The newest of them is still fresh.</summary>
    private const int GatherMs = 97, UrgentGatherMs = 14;

    /// <summary>A read this large shows that the kernel's 4 kB buffer could fill during a pause.</summary>
    private const int NoPauseBytes = 2048;

    private const int WaitMs = 200;
    private static readonly TimeSpan WriteDeadline = TimeSpan.FromSeconds(5);

    private readonly TaskCompletionSource<SensorFault> _broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PortFile _file;
    private readonly SerialPort _port;
    private readonly SteadyClock? _clock;
    private Task _reading = Task.CompletedTask;
    private volatile bool _isClosing;

    private PortLink(PortFile file, SerialPort port, SteadyClock? clock) => (_file, _port, _clock) = (file, port, clock);

    public Task<SensorFault> Broken => _broken.Task;

    /// <summary>Given the clock of the samples, it reads more often when they are urgent.</summary>
    public static PortLink Open(string path, int baudRate, SteadyClock? clock = null)
    {
        var file = new PortFile(path);
        var port = new SerialPort(path, baudRate);
        try
        {
            port.Open();
            port.DiscardInBuffer();
        }
        catch (Exception cause) when (IsPortFailure(cause))
        {
            Close(file, port);
            throw new SensorFault(
                FaultKind.Unusable, $"{path} does not work as a serial port at {baudRate} baud. Check Serial and BaudRate.",
                cause);
        }

        // Boards with built-in USB send nothing until DTR is raised. Ptys and some adapters have no such line.
        IgnoreFailure(() => port.DtrEnable = true);
        return new PortLink(file, port, clock);
    }

    /// <summary>An adapter that lacks a rate stays as it was, which is only a probe that finds nothing.</summary>
    public void SetBaudRate(int baudRate) => IgnoreFailure(() => _port.BaudRate = baudRate);

    public void Listen(BytesHandler received) =>
        _reading = Task.Factory.StartNew(() => Read(received), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public async Task WriteAsync(byte[] bytes, CancellationToken cancel)
    {
        try
        {
            await _port.BaseStream.WriteAsync(bytes, cancel).AsTask().WaitAsync(WriteDeadline, cancel);
        }
        catch (Exception cause) when (IsPortFailure(cause))
        {
            throw Unplugged();
        }
    }

    public async ValueTask DisposeAsync()
    {
        _isClosing = true;
        await _reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Close(_file, _port);
    }

    private static bool IsPortFailure(Exception cause) =>
        cause is IOException or UnauthorizedAccessException or InvalidOperationException or ArgumentException or TimeoutException;

    private static void IgnoreFailure(Action action)
    {
        try
        {
            action();
        }
        catch (Exception cause) when (IsPortFailure(cause))
        {
        }
    }

    private static void Close(PortFile file, SerialPort port)
    {
        IgnoreFailure(port.Dispose);
        file.Dispose();
    }

    private SensorFault Unplugged() =>
        new(FaultKind.Dropped, $"{_port.PortName} has gone. Check the cable, and that the sensor is on.");

    private void Read(BytesHandler received)
    {
        try
        {
            var buffer = new byte[4096];
            while (!_isClosing && _file.Read(buffer, WaitMs) is { } count)
            {
                if (count > 0) received(buffer.AsSpan(0, count));
                var untilUrgentMs = (int)(1000 * (_clock?.UntilUrgentS ?? 1));
                if (count < NoPauseBytes) Thread.Sleep(Math.Min(GatherMs, untilUrgentMs + UrgentGatherMs));
            }
        }
        finally
        {
            _broken.SetResult(Unplugged());
        }
    }
}
