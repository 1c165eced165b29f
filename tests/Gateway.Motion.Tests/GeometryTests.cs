using System.Numerics;
using Gateway.Motion.Signals;

namespace Gateway.Motion.Tests;

public class GeometryTests
{
    [Fact]
    public void Rotations_agree_with_those_of_System_Numerics()
    {
        var random = new Random(1);
        Vec3 Any() => new(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        static Vector3 Theirs(Vec3 v) => new((float)v.X, (float)v.Y, (float)v.Z);
        for (var round = 0; round < 500; round++)
        {
            var (axis, angleRad, point) = (Any().Normalized(), Math.PI * Math.Pow(random.NextDouble(), 2), Any());
            var turn = Quat.FromRotationVector(axis * angleRad);
            var expected = Vector3.Transform(Theirs(point), Quaternion.CreateFromAxisAngle(Theirs(axis), (float)angleRad));
            var rebuilt = Quat.FromAxes(turn.Rotate(Vec3.UnitX), turn.Rotate(Vec3.UnitY), turn.Rotate(Vec3.UnitZ));

            Assert.InRange(Vector3.Distance(expected, Theirs(turn.Rotate(point))), 0, 1e-6);
            Assert.InRange((turn.ToRotationVector() - axis * angleRad).Length, 0, 1e-9);
            Assert.InRange((rebuilt * turn.Inverse()).AngleRad, 0, 1e-9);
            Assert.InRange(Quat.Between(point, axis).Rotate(point).AngleToRad(axis), 0, 1e-9);
        }
    }

    [Fact]
    public void Opposite_directions_are_half_a_turn_apart() =>
        Assert.Equal(-Vec3.UnitZ, Quat.Between(Vec3.UnitZ, -Vec3.UnitZ).Rotate(Vec3.UnitZ));

    [Fact]
    public void A_mounting_names_the_sensor_axes_along_the_limb_and_out_of_the_skin()
    {
        var mounting = Mounting.Parse(" -Y, z")!;

        Assert.Equal("-y+z", mounting.Name);
        Assert.Equal(new Vec3(-2, 1, 3), mounting.ToStandard(new Vec3(1, 2, 3)));
        Assert.Null(Mounting.Parse("+x-x"));
        Assert.Equal(24, Mounting.All.Select(each => each.ToStandard(new Vec3(1, 2, 3))).Distinct().Count());
        Assert.All(Mounting.All, each =>
            Assert.InRange(
                (each.StandardToSensor.Rotate(each.ToStandard(new Vec3(1, 2, 3))) - new Vec3(1, 2, 3)).Length, 0, 1e-12));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(6)]
    public void Butterworth_designs_have_the_gain_of_the_closed_form(int order)
    {
        static double Warp(double hz) => Math.Tan(Math.PI * hz / Grid.RateHz);
        double Expected(double ratio) => 1 / Math.Sqrt(1 + Math.Pow(ratio, 2 * order));
        foreach (var hz in new[] { 0.05, 0.1, 1, 8, 20 })
        {
            var (w, low, high) = (Warp(hz), Warp(0.1), Warp(8));
            Assert.Equal(Expected(w / high), Gain(Butterworth.LowPass(order, 8), hz), 1e-7);
            Assert.Equal(Expected(low / w), Gain(Butterworth.HighPass(order, 0.1), hz), 1e-7);
            Assert.Equal(
                Expected((w * w - low * high) / (w * (high - low))), Gain(Butterworth.BandPass(order, 0.1, 8), hz), 1e-7);
        }
    }

    [Fact]
    public void Filtering_both_ways_leaves_no_lag()
    {
        var signal = Enumerable.Range(0, 400).Select(i => Vec3.UnitX * Math.Sin(2 * Math.PI * 2 * Grid.TimeS(i))).ToArray();
        var filtered = signal.ToArray();

        new VectorFilter(Butterworth.LowPass(6, 8)).RunWithoutLag(filtered);

        Assert.All(Enumerable.Range(100, 200), i => Assert.Equal(signal[i].X, filtered[i].X, 1e-5));
    }

    private static double Gain(Biquad[] sections, double hz)
    {
        var z = Complex.FromPolarCoordinates(1, -2 * Math.PI * hz / Grid.RateHz);
        return sections.Aggregate(
            1.0, (gain, s) => gain * ((s.B0 + s.B1 * z + s.B2 * z * z) / (1 + s.A1 * z + s.A2 * z * z)).Magnitude);
    }
}
