using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Testing;
using MathNet.Numerics.Distributions;

namespace Gateway.Accuracy.Joints;

/// <summary>Edits a recording into what the sensors would have read if worn otherwise, or by a slower or shaking arm.</summary>
internal static class Rewearing
{
    private const double TremorM = 0.005, WristToElbowM = 0.24;

    private static readonly Segment[] Worn = [Segment.Trunk, Segment.UpperArm, Segment.Forearm];

    /// <summary>The sensor is turned on the skin, by a rotation in its own axes.</summary>
    public static WornArm Turned(this WornArm arm, Segment segment, Vec3 axis, double angleDeg) =>
        arm.With(segment, Turned(arm.Samples[(int)segment], Quat.FromAxisAngle(axis.Normalized(), angleDeg * Units.RadPerDeg)));

    public static WornArm Backwards(this WornArm arm, Segment segment) => arm.Turned(segment, Vec3.UnitZ, 180);

    public static WornArm Swapped(this WornArm arm) =>
        arm.With(Segment.UpperArm, arm.Samples[(int)Segment.Forearm]).With(Segment.Forearm, arm.Samples[(int)Segment.UpperArm]);

    public static WornArm NamedAsOtherArm(this WornArm arm) => arm with { Side = arm.Side.Opposite() };

    /// <summary>The resting arm starts as the mirror image of the working one, and then goes along with the trunk.</summary>
    public static WornArm UpperArmSensorOnRestingArm(this WornArm arm)
    {
        var (sternum, up) = (arm.Samples[(int)Segment.Trunk], MeanUp(arm.Samples[(int)Segment.UpperArm][..50]));
        return arm.With(Segment.UpperArm, Turned(sternum, Quat.Between(up with { Y = -up.Y }, MeanUp(sternum[..50]))));
    }

    /// <summary>The chest faces upwards by this much more.</summary>
    public static WornArm Sloping(this WornArm arm, double slopeDeg) => arm.Turned(Segment.Trunk, Vec3.UnitY, -slopeDeg);

    /// <summary>A slope of 24° to 45°, as real chests have, and up to 10° sideways.</summary>
    public static WornArm OnRealChest(this WornArm arm)
    {
        var random = RandomFor(arm);
        return arm.Sloping(24 + 21 * random.NextDouble()).Turned(Segment.Trunk, Vec3.UnitZ, 20 * random.NextDouble() - 10);
    }

    /// <summary>Each of the arm's sensors is turned by this much about an axis of its own.</summary>
    public static WornArm ArmAskew(this WornArm arm, double angleDeg)
    {
        var random = RandomFor(arm);
        return arm.Turned(Segment.UpperArm, Noise(random, 1), angleDeg).Turned(Segment.Forearm, Noise(random, 1), angleDeg);
    }

    /// <summary>The upper arm's signal drops out for half a second in every repetition, while the arm is moving.</summary>
    public static WornArm DroppingOut(this WornArm arm) => arm.With(
        Segment.UpperArm,
        arm.Samples[(int)Segment.UpperArm]
            .Where(sample => !arm.Repetitions.Any(one => sample.TimeS - one.StartS is > 1 and < 1.5)));

    /// <summary>The wrist's clock runs behind the others', as that of a sensor which sends no time can.</summary>
    public static WornArm WristLate(this WornArm arm, double lateS) => arm.With(
        Segment.Forearm, arm.Samples[(int)Segment.Forearm].Select(sample => sample with { TimeS = sample.TimeS + lateS }));

    /// <summary>Every axis is 2 % off in scale, and each sensor has an offset of 0.3 m/s² and a bias of 1°/s.</summary>
    public static WornArm Cheap(this WornArm arm)
    {
        var random = RandomFor(arm);
        double Gain() => random.Next(2) == 0 ? 0.98 : 1.02;
        Mat3 Gains() => new(Vec3.UnitX * Gain(), Vec3.UnitY * Gain(), Vec3.UnitZ * Gain());
        ImuSample[] Spoil(ImuSample[] samples)
        {
            var (accelerometer, gyroscope) = (Gains(), Gains());
            var (offsetMps2, biasRadps) = (Noise(random, 1).Normalized() * 0.3, Noise(random, 1).Normalized() * Units.RadPerDeg);
            return Array.ConvertAll(samples, sample => sample with
            {
                AccelerationMps2 = accelerometer * sample.AccelerationMps2 + offsetMps2,
                AngularRateRadps = gyroscope * sample.AngularRateRadps + biasRadps,
            });
        }

        return arm with { Samples = Array.ConvertAll(arm.Samples, Spoil) };
    }

    /// <summary>
    /// The wrist shakes by 5 mm throughout: with the forearm about the elbow, or by itself as on a loose strap.
    /// </summary>
    public static WornArm Shaking(this WornArm arm, double frequencyHz, bool aboutElbow) =>
        arm.With(Segment.Forearm, arm.Samples[(int)Segment.Forearm].Select(sample =>
        {
            var (radps, mostRad) = (Math.Tau * frequencyHz, aboutElbow ? TremorM / WristToElbowM : 0);
            var (sin, cos) = Math.SinCos(radps * sample.TimeS);
            var back = Quat.FromAxisAngle(Vec3.UnitY, mostRad * sin);
            return sample with
            {
                AccelerationMps2 = back.Rotate(sample.AccelerationMps2) - Vec3.UnitZ * (TremorM * radps * radps * sin),
                AngularRateRadps = back.Rotate(sample.AngularRateRadps) - Vec3.UnitY * (mostRad * radps * cos),
            };
        }));

    /// <summary>
    /// An unedited drinker, slowed. The cameras' orientations part gravity from the rest, and noise is added anew.
    /// </summary>
    public static WornArm Slower(this WornArm arm, int times)
    {
        var (random, folder) = (RandomFor(arm), SharedData.PathOf("data/drinking/" + arm.Name));
        ImuSample[] Slow(Segment segment)
        {
            var samples = arm.Samples[(int)segment];
            var slowMps2 = DrinkingAnglesStudy.TrueOrientations(folder, segment.SiteOn(arm.Side))
                .Select(toEarth => toEarth.Inverse().Rotate(Vec3.UnitZ * Units.GravityMps2))
                .Zip(samples, (gravityMps2, sample) => Vec3.Lerp(gravityMps2, sample.AccelerationMps2, 1.0 / times / times))
                .ToArray();
            var slowRadps = Array.ConvertAll(samples, sample => sample.AngularRateRadps / times);
            return
            [
                .. from tick in Enumerable.Range(0, (samples.Length - 1) * times)
                   let row = tick / times
                   let share = tick % times / (double)times
                   select samples[row] with
                   {
                       TimeS = Grid.TimeS(tick),
                       AccelerationMps2 = Vec3.Lerp(slowMps2[row], slowMps2[row + 1], share) + Noise(random, 0.03),
                       AngularRateRadps = Vec3.Lerp(slowRadps[row], slowRadps[row + 1], share) + Noise(random, 0.002),
                   },
            ];
        }

        return arm with
        {
            Samples = Array.ConvertAll(Worn, Slow),
            Repetitions = Array.ConvertAll(arm.Repetitions, one => (one.StartS * times, one.EndS * times)),
            Truth = Array.ConvertAll(arm.Truth, truth => truth with { TimeS = truth.TimeS * times }),
        };
    }

    public static Vec3 MeanUp(ImuSample[] resting) =>
        resting.Aggregate(Vec3.Zero, (sum, sample) => sum + sample.AccelerationMps2).Normalized();

    public static Vec3 Noise(Random random, double sd) =>
        new(Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd));

    public static IEnumerable<ImuSample> Turned(IEnumerable<ImuSample> samples, Quat turn) => samples.Select(sample => sample with
    {
        AccelerationMps2 = turn.Inverse().Rotate(sample.AccelerationMps2),
        AngularRateRadps = turn.Inverse().Rotate(sample.AngularRateRadps),
    });

    private static Random RandomFor(WornArm arm) => new(arm.Name.Aggregate(0, (seed, letter) => unchecked(31 * seed + letter)));
}
