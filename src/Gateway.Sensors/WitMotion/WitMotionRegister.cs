namespace Gateway.Sensors.WitMotion;

internal enum WitMotionRegister : byte
{
    Content = 0x02,
    Rate = 0x03,
    BaudRate = 0x04,
    Bandwidth = 0x1F,
    Read = 0x27,
    Temperature = 0x40,
    Battery = 0x64,
    Unlock = 0x69,
    MagnetometerType = 0x72,

    /// <summary>Anything but 0 changes what a 20-byte frame holds, under the same header.</summary>
    FrameMeaning = 0x96,
}

/// <summary>An output rate, its code, and the code of the widest filter below half of it.</summary>
internal sealed record WitMotionRate(double Hz, int Code, int BandwidthCode)
{
    public static IReadOnlyList<WitMotionRate> All { get; } =
        [new(10, 6, 6), new(20, 7, 5), new(50, 8, 4), new(100, 9, 3), new(200, 11, 2)];

    public static IReadOnlyList<double> AllHz => [.. All.Select(rate => rate.Hz)];
}

internal static class WitMotionBattery
{
    /// <summary>The vendor's steps: the least hundredths of a volt for each percentage.</summary>
    private static readonly (int Centivolts, int Percent)[] Steps =
        [(396, 100), (393, 90), (387, 75), (382, 60), (379, 50), (377, 40), (373, 30), (370, 20), (368, 15), (350, 10), (340, 5)];

    /// <summary>Null for 0, which the register reads while the sensor is busy.</summary>
    public static int? Percent(int centivolts) =>
        centivolts <= 0 ? null : Array.Find(Steps, step => centivolts >= step.Centivolts).Percent;
}

internal static class WitMotionMagnetometer
{
    /// <summary>By the vendor's SDKs, which give type 6 as 1/120 or 1/150. Null for a type that they do not list.</summary>
    public static double? UtPerCount(int? type) =>
        type switch { 2 => 0.15, 3 => 0.013, 4 => 0.058, 5 => 0.098, 6 => 1 / 150.0, 7 => 0.02, _ => null };
}
