namespace Gateway.Sensors.Bluetooth;

/// <summary>How a serial protocol is also reached over classic Bluetooth, by the serial port profile.</summary>
/// <param name="Pin">The PIN that the product has from its maker.</param>
/// <param name="Advertises">Whether a classic device looks like this product before any connection.</param>
internal sealed record ClassicProtocol(string Pin, Func<BluetoothDevice, bool> Advertises);
