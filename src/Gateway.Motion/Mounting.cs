using System.Text.RegularExpressions;

namespace Gateway.Motion;

/// <summary>
/// One of the 24 ways to strap a sensor on with its axes square to the limb. Written as two sensor axes, such as
/// <c>-y+z</c>: the one towards the hand (on the sternum, the waist), then the one out of the skin.
/// </summary>
internal sealed partial class Mounting
{
    public const string Rule = "two different sensor axes, towards the hand and then out of the skin, such as -y+z";

    private readonly Vec3 _alongLimb, _across, _outOfSkin;

    private Mounting(string alongLimb, string outOfSkin)
    {
        Name = alongLimb + outOfSkin;
        (_alongLimb, _outOfSkin) = (Axis(alongLimb), Axis(outOfSkin));
        _across = _outOfSkin.Cross(_alongLimb);
        StandardToSensor = Quat.FromAxes(_alongLimb, _across, _outOfSkin);
    }

    public static IReadOnlyList<Mounting> All { get; } = ListAll();

    public static Mounting Standard { get; } = Parse("+x+z")!;

    public string Name { get; }

    public Quat StandardToSensor { get; }

    /// <summary>
    /// Null unless the text names two different axes. A missing sign is a plus; spaces and a comma are allowed.
    /// </summary>
    public static Mounting? Parse(string text)
    {
        var match = TwoAxes().Match(text.ToLowerInvariant());
        string Signed(int group) => match.Groups[group].Length == 1 ? "+" + match.Groups[group].Value : match.Groups[group].Value;
        return All.FirstOrDefault(mounting => mounting.Name == Signed(1) + Signed(2));
    }

    /// <summary>Exact: components are only swapped and negated.</summary>
    public Vec3 ToStandard(Vec3 sensor) => new(sensor.Dot(_alongLimb), sensor.Dot(_across), sensor.Dot(_outOfSkin));

    public Vec3 ToSensor(Vec3 standard) => _alongLimb * standard.X + _across * standard.Y + _outOfSkin * standard.Z;

    public ImuSample ToStandard(in ImuSample sample) => sample with
    {
        AccelerationMps2 = ToStandard(sample.AccelerationMps2),
        AngularRateRadps = ToStandard(sample.AngularRateRadps),
        MagneticFieldUt = ToStandard(sample.MagneticFieldUt),
    };

    public override string ToString() => Name;

    private static Mounting[] ListAll()
    {
        string[] axes = ["+x", "-x", "+y", "-y", "+z", "-z"];
        return [.. from along in axes from outward in axes where along[1] != outward[1] select new Mounting(along, outward)];
    }

    private static Vec3 Axis(string name) =>
        (name[1] switch { 'x' => Vec3.UnitX, 'y' => Vec3.UnitY, _ => Vec3.UnitZ }) * (name[0] == '-' ? -1 : 1);

    [GeneratedRegex(@"^\s*([+-]?[xyz])[\s,]*([+-]?[xyz])\s*$")]
    private static partial Regex TwoAxes();
}
