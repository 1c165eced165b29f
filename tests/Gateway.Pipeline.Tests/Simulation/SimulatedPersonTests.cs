using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Simulation.Person;

namespace Gateway.Pipeline.Tests.Simulation;

public class SimulatedPersonTests
{
    private static readonly PersonSettings Perfect = new() { Noise = 0 };

    private static readonly Activity[] Everything =
    [
        Activity.Rest(1), Activity.Drink(Side.Left, 1), Activity.Walk(5), Activity.Turn(90), Activity.Stand(0.5),
        Activity.FreeMovement(4), Activity.SensorsOnTable(3, Site.WristLeft), Activity.Chores(4), Activity.Reach(Side.Right, 1),
    ];

    [Fact]
    public void Hanging_arms_put_x_down_and_z_out_of_the_skin()
    {
        var person = new SimulatedPerson(Perfect, Activity.Stand(1));
        foreach (var site in Sites.All)
        {
            var outwards = site.Arm() switch { null => Vec3.UnitX, Side.Left => Vec3.UnitY, _ => -Vec3.UnitY };
            Assert.Equal(-Units.GravityMps2, person.Samples(site).First().AccelerationMps2.X, 0.05);
            Assert.Equal(1, person.TruePlacements(site).First().Orientation.Rotate(Vec3.UnitZ).Dot(outwards), 0.001);
            Assert.Equal(100, person.Samples(site).Count());
        }
    }

    [Theory]
    [InlineData("wrist-left")]
    [InlineData("hand-right")]
    [InlineData("sternum")]
    public void Integrating_the_samples_gives_the_true_path(string siteName)
    {
        const double StepS = 0.002;
        var site = Sites.ParseSite(siteName)!.Value;
        var person = new SimulatedPerson(Perfect with { Impairment = 0.5, MountingErrorDeg = 20, FacingDeg = 40 }, Everything);
        var (samples, truth) = (person.Samples(site, 1 / StepS).ToArray(), person.TruePlacements(site, 1 / StepS).ToArray());

        var (orientation, positionM) = truth[1];
        var velocityMps = (truth[1].PositionM - truth[0].PositionM) / StepS;
        for (var i = 1; i < samples.Length - 1; i++)
        {
            velocityMps += (truth[i].Orientation.Rotate(samples[i].AccelerationMps2) - Vec3.UnitZ * Units.GravityMps2) * StepS;
            positionM += velocityMps * StepS;
            orientation *= Quat.FromRotationVector((samples[i].AngularRateRadps + samples[i + 1].AngularRateRadps) * (StepS / 2));
        }

        Assert.InRange((orientation.Inverse() * truth[^1].Orientation).AngleRad, 0, 0.005);
        Assert.InRange((positionM - truth[^1].PositionM).Length, 0, 0.001);
        Assert.InRange(samples.Max(sample => sample.AccelerationMps2.Length), 10, 30);
    }

    [Fact]
    public void The_seed_decides_the_samples()
    {
        static ImuSample[] Run(int seed) =>
            [.. new SimulatedPerson(new() { Seed = seed }, Activity.Chores(2)).Samples(Site.WristLeft)];
        Assert.Equal(Run(4), Run(4));
        Assert.NotEqual(Run(4), Run(5));
    }

    [Fact]
    public void An_impaired_arm_is_slower_and_reaches_less_far_with_more_trunk_lean()
    {
        static (double TimeS, double ElbowRad, double LeanRad) Reach(double impairment)
        {
            var person = new SimulatedPerson(Perfect with { Impairment = impairment }, Activity.Reach(Side.Left, 1));
            var made = Assert.Single(person.TrueRepetitions());
            var farthest = person.TruePoses().ElementAt(Grid.Ticks(made.ArrivalS)).LeftRad;
            return (made.ArrivalS - made.StartS, farthest[Dof.ElbowFlexion], farthest[Dof.TrunkFlexion]);
        }

        var (healthy, impaired) = (Reach(0), Reach(0.8));
        Assert.True(impaired.TimeS > 1.5 * healthy.TimeS);
        Assert.True(impaired.ElbowRad > healthy.ElbowRad + 0.2);
        Assert.True(impaired.LeanRad > healthy.LeanRad + 0.15);
    }

    [Fact]
    public void A_sensor_on_the_table_lies_flat_and_cools()
    {
        var person = new SimulatedPerson(Perfect, Activity.Rest(1), Activity.SensorsOnTable(300, Site.WristLeft));
        var last = person.Samples(Site.WristLeft, 10).Last();
        Assert.Equal(Units.GravityMps2, last.AccelerationMps2.Z, 1e-6);
        Assert.Equal(0, last.AngularRateRadps.Length, 1e-9);
        Assert.InRange(last.TemperatureC, 22, 26);
    }

    [Fact]
    public void Breaking_off_brings_the_person_smoothly_to_the_start_pose_and_daily_life_then_goes_on()
    {
        var person = new SimulatedPerson(Perfect, Scripts.DailyLife(Side.Left));
        var samples = new List<ImuSample>();
        foreach (var sample in person.Samples(Site.WristRight).Take(6000))
        {
            samples.Add(sample);
            if (samples.Count == 500) person.BreakOff(Activity.Rest(5), Activity.Reach(Side.Right, 2));
        }

        Assert.All(samples[700..1200], sample => Assert.InRange(sample.AngularRateRadps.Length, 0, 0.02));
        Assert.All(samples, sample => Assert.InRange(sample.AccelerationMps2.Length, 0, 25));
        Assert.Contains(samples[1200..1500], sample => sample.AngularRateRadps.Length > 0.2);
        Assert.Equal(samples, person.Samples(Site.WristRight).Take(6000));
    }
}
