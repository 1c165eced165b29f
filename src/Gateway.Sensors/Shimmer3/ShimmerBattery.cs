namespace Gateway.Sensors.Shimmer3;

/// <summary>The discharge curve in Shimmer's user manual (revision 3p, page 53), as pyshimmer quotes it.</summary>
internal static class ShimmerBattery
{
    private const double VoltsPerCount = 3.0 / 4095 * 2;

    private static readonly (double Volts, double Percent)[] Curve =
    [
        (3.2, 0), (3.627, 5.9), (3.717, 25.6), (3.7314, 29.5), (3.7386, 37.4), (3.7566, 41.3), (3.789, 49.2), (3.8034, 53.1),
        (3.8106, 57), (3.8394, 61), (3.8826, 68.9), (3.933, 76.7), (3.969, 80.7), (4.0086, 84.6), (4.0734, 92.5), (4.113, 96.4),
        (4.167, 100),
    ];

    public static int Percent(int counts)
    {
        var volts = Math.Clamp(counts * VoltsPerCount, Curve[0].Volts, Curve[^1].Volts);
        var (below, above) = Curve.Zip(Curve.Skip(1)).First(step => volts <= step.Second.Volts);
        return (int)Math.Round(double.Lerp(below.Percent, above.Percent, (volts - below.Volts) / (above.Volts - below.Volts)));
    }
}
