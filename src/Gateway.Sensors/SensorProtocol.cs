using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors;

/// <summary>All that the gateway needs to know of one vendor's sensors.</summary>
/// <param name="Name">The value of <c>Protocol</c> in the configuration.</param>
/// <param name="Product">What a technician calls it.</param>
/// <param name="RatesHz">The rates that may be configured, slowest first.</param>
/// <param name="UsualRateHz">The rate when none is.</param>
internal sealed record SensorProtocol(string Name, string Product, IReadOnlyList<double> RatesHz, double UsualRateHz)
{
    /// <summary>Near enough that 100 names a Shimmer's 102.4.</summary>
    private const double RateTolerance = 0.03;

    public SerialProtocol? Serial { get; init; }

    public BluetoothProtocol? Bluetooth { get; init; }

    /// <summary>The rates at which it can log on board, the usual one first; none if the gateway cannot fetch its log.</summary>
    public IReadOnlyList<double> LogRatesHz { get; init; } = [];

    /// <summary>How long it may gather live samples before it sends them; 0 if that is a small part of a second.</summary>
    public double LongestFrameS { get; init; }

    /// <summary>Its USB port's serial number is its Bluetooth address, so it can be found there when it is plugged in.</summary>
    public bool UsbSerialIsAddress { get; init; }

    /// <summary>The product's own rate for a configured one; null if it has none so.</summary>
    public double? RateFor(double? configuredHz) => configuredHz is { } wantedHz
        ? RatesHz.Where(rateHz => Math.Abs(rateHz / wantedHz - 1) < RateTolerance).Cast<double?>().FirstOrDefault()
        : UsualRateHz;
}

/// <param name="BaudRates">To try, likeliest first.</param>
/// <param name="CreateDriver">Makes the driver of one connection.</param>
/// <param name="Recognises">Whether some bytes from a port are surely this product's.</param>
internal sealed record SerialProtocol(
    IReadOnlyList<int> BaudRates, Func<SerialLine, SensorSession, ISensorDriver> CreateDriver, Func<byte[], bool> Recognises)
{
    /// <summary>A question that changes nothing, for a product that may be silent until asked.</summary>
    public byte[] Greeting { get; init; } = [];

    /// <summary>Null for a product that has no classic Bluetooth.</summary>
    public ClassicProtocol? Classic { get; init; }
}

/// <param name="Characteristic">The UUID of a characteristic that this product has and no other.</param>
/// <param name="CreateDriver">Makes the driver of one connection.</param>
/// <param name="Advertises">Whether a device looks like this product before any connection.</param>
internal sealed record BluetoothProtocol(
    string Characteristic, Func<IGattLink, SensorSession, ISensorDriver> CreateDriver, Func<BluetoothDevice, bool> Advertises)
{
    /// <summary>
    /// Names a product that is easily taken for this one, and says what to do with it; null for any other device.
    /// </summary>
    public Func<BluetoothDevice, string?> Lookalike { get; init; } = _ => null;

    /// <summary>Its driver pairs with it, which <c>scan</c> does only when asked to.</summary>
    public bool NeedsBonding { get; init; }
}
