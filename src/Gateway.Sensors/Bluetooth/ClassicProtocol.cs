namespace Gateway.Sensors.Bluetooth;

/// <summary>How a serial protocol is also reached over classic Bluetooth, by the serial port profile.</summary>
/// <param name="Pin">The PIN that the product has from its maker.</param>
/// <param name="Advertises">Whether a classic device looks like this product before any connection.</param>
internal sealed record ClassicProtocol(string Pin, Func<BluetoothDevice, bool> Advertises);

internal static class ClassicProtocols
{
    /// <summary>Whether the device is to be reached as a serial port. One that offers both kinds is reached over LE.</summary>
    public static bool IsClassic(this SensorProtocol protocol, BluetoothDevice device) =>
        protocol.Serial?.Classic is not null && device.IsClassic && protocol.Bluetooth?.Advertises(device) != true;
}
