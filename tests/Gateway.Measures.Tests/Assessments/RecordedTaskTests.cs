using Gateway.Accuracy;
using Gateway.Accuracy.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.Assessments;

public sealed class RecordedTaskTests
{
    [Theory]
    [InlineData("drinking", 0)]
    [InlineData("drinking", 1)]
    [InlineData("reach", 0)]
    [InlineData("reach", 1)]
    [InlineData("point-far-9", 0.5)]
    public void Every_repetition_of_a_jointed_person_is_found_however_the_sensor_is_turned(string task, double impairment)
    {
        var person = new SimulatedPerson(
            new() { Impairment = impairment, MountingErrorDeg = 120 },
            task == "drinking" ? Activity.Drink(Side.Left, 4) : Activity.Reach(Side.Left, 4));

        var results = Analyse(task, null, (Site.WristLeft, person.Samples(Site.WristLeft)));

        var (found, truth) = (results.Of<Repetition>(), person.TrueRepetitions().ToList());
        Assert.Equal([true, true, true, true], found.Select(repetition => repetition.Valid));
        Assert.All(found.Zip(truth), pair =>
        {
            // The simulator's times are where movement begins and ends, a little outside the 5 % crossings.
            Assert.InRange(pair.First.StartS - pair.Second.StartS, -0.05, 0.5);
            Assert.InRange((task == "reach" ? pair.Second.ArrivalS : pair.Second.EndS) - pair.First.EndS, -0.1, 0.6);
            Assert.Null(pair.First.TrunkDisplacementM);
        });
        Assert.True(results.Of<Assessment>() is [{ Outcome: "completed", MissingSites: ["upperarm-left", "sternum"] }]);
        Assert.Equal(5, results.All.Count);
    }

    [Theory]
    [InlineData("sternum", "backwards")]
    [InlineData("sternum", "on the table")]
    [InlineData("sternum", "saturated")]
    [InlineData("upperarm-left", "backwards")]
    [InlineData("upperarm-left", "saturated")]
    public void A_sensor_that_cannot_be_trusted_gives_no_angle(string name, string fault)
    {
        var person = new SimulatedPerson(new(), Activity.Rest(2), Activity.Drink(Side.Left, 1));
        var midwayS = person.TrueRepetitions().Single().ArrivalS;
        ImuSample Spoil(ImuSample sample) => fault switch
        {
            "backwards" => Mounting.Parse("-x+z")!.ToStandard(sample),
            "on the table" => sample with
            {
                AccelerationMps2 = new(0.01 * Math.Sin(97 * sample.TimeS), 0, Units.GravityMps2),
                AngularRateRadps = sample.AngularRateRadps / 1000,
            },
            _ => Math.Abs(sample.TimeS - midwayS) < 0.05 ? sample with { Marks = sample.Marks | SampleMarks.Saturated } : sample,
        };
        (Site, IEnumerable<ImuSample>) Worn(Site site) =>
            (site, site.Name() == name ? person.Samples(site).Select(Spoil) : person.Samples(site));

        var drink = Analyse("drinking", null, Worn(Site.WristLeft), Worn(Site.UpperArmLeft), Worn(Site.Sternum))
            .Of<Repetition>().Single();

        Assert.True(drink.Valid);
        Assert.Contains(name, drink.Joints!.MissingSites!);
        Assert.Null(drink.Joints.PeakShoulderElevationDeg);
        Assert.Equal(name == "sternum" && fault != "backwards", drink.TrunkDisplacementM is null);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_other_hand_helping_is_flagged(bool helps)
    {
        var person = new SimulatedPerson(new(), Activity.Rest(2), Activity.Drink(Side.Left, 2));
        var other = person.Samples(helps ? Site.WristLeft : Site.WristRight).Select(sample => sample with { Marks = 0 });

        var results = Analyse("drinking", Side.Left, (Site.WristLeft, person.Samples(Site.WristLeft)), (Site.WristRight, other));

        Assert.Equal([helps, helps], results.Of<Repetition>().Select(drink => drink.OtherArmMoved));
        Assert.Equal(helps ? 2 : 0, results.Of<Assessment>().Single().OtherArmRepetitions);
    }

    [Fact]
    public void An_upper_arm_is_not_measured_as_a_wrist()
    {
        var arm = WornArm.HeldOutDrinkers.First();
        var swapped =
            arm.With(Segment.UpperArm, arm.BySite[arm.Side.Wrist()]).With(Segment.Forearm, arm.BySite[arm.Side.UpperArm()]);

        var results = Analyse("drinking", null, [.. swapped.BySite.Select(site => (site.Key, site.Value))]);

        Assert.Contains(results.Of<Repetition>(), drink => drink.InvalidReason == InvalidReasons.Swapped);
        Assert.True(results.Of<Assessment>() is [{ Outcome: "incomplete", ValidRepetitions: 0 }]);
    }

    [Theory]
    [InlineData("juggling", null, "no task 'juggling'", "wrist-left")]
    [InlineData("reach", null, "needs a wrist", "sternum")]
    [InlineData("reach", null, "--affected left or right", "wrist-left", "wrist-right")]
    [InlineData("reach", "right", "there is no wrist-right", "wrist-left")]
    [InlineData("random", null, "needs the gyroscope of wrist-left", "wrist-left")]
    public void A_task_that_cannot_be_measured_is_refused_with_the_fix(
        string task, string? affected, string message, params string[] sites)
    {
        var samples =
            new SimulatedPerson(new(), Activity.Rest(3)).Samples(Site.WristLeft).Select(sample => sample with { Marks = 0 });

        var fault = Assert.Throws<BadInputException>(() => Analyse(
            task, Sites.ParseSide(affected ?? ""), [.. sites.Select(site => (Sites.ParseSite(site)!.Value, samples))]));

        Assert.Contains(message, fault.Message, StringComparison.Ordinal);
    }

    private static CollectedResults Analyse(
        string task, Side? affected, params (Site Site, IEnumerable<ImuSample> Samples)[] sensors) =>
        Bench.Measure(
            sensors.ToDictionary(),
            context => context with { RecordedTask = task, Patient = new() { AffectedSide = affected } },
            GuidedSession.Measures);
}
