using Gateway.Sensors.Decoding;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;
using Microsoft.Win32.SafeHandles;

namespace Gateway.Sensors.Bluetooth;

/// <summary>
/// A serial link over classic Bluetooth. BlueZ finds the channel and hands over the connected socket, so no port has to be bound
/// and no privilege is needed.
/// </summary>
internal sealed class ClassicLink(BlueZSocket socket) : ISerialLink
{
    public const string SerialPortProfile = "00001101-0000-1000-8000-00805f9b34fb";

    private readonly TaskCompletionSource<SensorFault> _broken = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task<SensorFault> Broken => _broken.Task;

    private static SensorFault Disconnected => new(FaultKind.Dropped, "It disconnected. Check that it is charged and in range.");

    /// <summary>Pairs first, if that has not been done.</summary>
    public static async Task<ClassicLink> OpenAsync(Radio radio, BluetoothDevice device, string pin, CancellationToken cancel)
    {
        var bluez = radio.BlueZ;
        if (!device.IsPaired) await radio.Pairing.PairAsync(device, pin, cancel);

        // Each time, because a bluetoothd that has restarted knows nothing of the last registration.
        await BlueZ.UnlessDoneAsync(bluez.RegisterProfileAsync(SerialPortProfile, cancel));
        var awaited = bluez.Callbacks.AwaitedSockets[device.Path] =
            new TaskCompletionSource<SafeFileHandle>(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            await bluez.ConnectProfileAsync(device, SerialPortProfile, cancel);
            if (awaited.Task.IsCompleted) return new(new BlueZSocket(await awaited.Task));
            throw new SensorFault(FaultKind.NoLink, "Another program has its serial port. Stop that, or switch it off and on.");
        }
        catch when (awaited.Task.IsCompleted)
        {
            await new BlueZSocket(await awaited.Task).DisposeAsync();
            throw;
        }
        finally
        {
            bluez.Callbacks.AwaitedSockets.TryRemove(device.Path, out _);
        }
    }

    /// <summary>The radio has none.</summary>
    public void SetBaudRate(int baudRate)
    {
    }

    public void Listen(BytesHandler received) => socket.Listen(received, () => _broken.TrySetResult(Disconnected));

    public Task WriteAsync(byte[] bytes, CancellationToken cancel) =>
        socket.TrySend(bytes) ? Task.CompletedTask : Task.FromException(Disconnected);

    public ValueTask DisposeAsync() => socket.DisposeAsync();
}
