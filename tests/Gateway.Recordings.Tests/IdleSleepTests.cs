using Gateway.Motion;

namespace Gateway.Recordings.Tests;

/// <summary>Each export moves for 5 s, may lie still, gives no new reading from 15 s to 45 s, and moves again.</summary>
public class IdleSleepTests
{
    public static TheoryData<string> Ways => ["repeats", "zeros", "a hole"];

    [Theory]
    [MemberData(nameof(Ways))]
    public void After_stillness_it_is_a_still_sensor(string way)
    {
        var file = Opened.From(Export(way, Still));

        Assert.Equal(1500, file.Samples.Count);
        Assert.All(file.Samples[450..1350], sample => Assert.Equal(file.Samples[449].AccelerationMps2, sample.AccelerationMps2));

        // Repeats are chance for their first 2 s.
        Assert.All(file.Samples[(way == "repeats" ? 510 : 450)..1350], sample => Assert.True(sample.IsAsleep));
        Assert.DoesNotContain(file.Samples[1350..], sample => sample.IsAsleep);
        Assert.Contains("idle sleep mode for 30 s", file.Notes);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void In_the_midst_of_movement_it_is_a_fault(string way) =>
        Assert.DoesNotContain(Opened.From(Export(way, Opened.Swing)).Samples, sample => sample.IsAsleep);

    [Theory]
    [MemberData(nameof(Ways))]
    public void At_a_reading_that_is_not_gravity_it_is_a_fault(string way) =>
        Assert.DoesNotContain(Opened.From(Export(way, timeS => Still(timeS) * 2)).Samples, sample => sample.IsAsleep);

    [Fact]
    public void A_sensor_that_gives_one_reading_throughout_is_not_asleep() => Assert.DoesNotContain(
        Opened.From(ActiLifeExport.Head() + ActiLifeExport.Rows(30, _ => Vec3.UnitZ)).Samples, sample => sample.IsAsleep);

    [Fact]
    public void A_hole_in_another_loggers_file_stays_a_gap() =>
        Assert.Equal(600, Opened.From(Rows("a hole", Still, "2025-03-04")).Samples.Count);

    private static Vec3 Still(double timeS) => new(0.004 * (Math.Round(timeS * 30) % 3), 0.3, 0.95);

    private static string Export(string way, Func<double, Vec3> before) =>
        ActiLifeExport.Head(hasTimes: true) + Rows(way, before, "3/4/2025");

    private static string Rows(string way, Func<double, Vec3> before, string date) => ActiLifeExport.Rows(
        50,
        timeS => timeS is < 5 or >= 45 ? Opened.Swing(timeS)
            : timeS < 15 ? before(timeS)
            : way switch { "repeats" => before(449 / 30.0), "zeros" => Vec3.Zero, _ => null },
        date);
}
