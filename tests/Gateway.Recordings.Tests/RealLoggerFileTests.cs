using Gateway.Motion;

namespace Gateway.Recordings.Tests;

/// <summary>Real files. The expected values are those of ActiLife's export, and of the tests of GGIR and GGIRread.</summary>
public class RealLoggerFileTests
{
    private const double G = 9.80665, Deg = Math.PI / 180;

    [Theory]
    [InlineData("actigraph_testfile_anonymous.gt3x", "MOS2E39180594", 17640, 30, "2020-08-26T08:09:00Z", 0.004, 0.023, -0.957)]
    [InlineData("agread_example.gt3x", "TAS1E31150129", 16200, 90, "2019-02-14T13:58:00Z", -0.004, -0.008, 0.961)]
    [InlineData("ax3_testfile.cwa", "39434", 17400, 98.86, "2019-02-26T09:55:05.99Z", 0.328125, 0.984375, 0.203125)]
    [InlineData("ax6_testfile.cwa", "6011834", 11320, 99.04, "2019-12-23T20:04:06.70Z", 0.007324, 0.071289, 0.008789)]
    [InlineData("GENEActiv_testfile.bin", "012967", 5031, 85.71, "2013-05-30T09:12:54.5Z", 0.740522, 0.014067, -0.643903)]
    public void A_logger_file_gives_its_count_start_and_first_values(
        string name, string serial, int count, double rateHz, string start, double xG, double yG, double zG)
    {
        using var file = Open(name);
        var samples = file.Read().Where(sample => !sample.IsAsleep).ToList();
        var zone = name.EndsWith("cwa", StringComparison.Ordinal) ? TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin") : null;

        Assert.Equal(serial, RecordingFile.ReadSerial(file.Path));
        Assert.Equal(count, samples.Count);
        Assert.Equal(rateHz, file.RateHz, tolerance: 0.03);
        Assert.Equal(
            DateTimeOffset.Parse(start, null).UtcDateTime, file.Clock.Date(zone)!.Value.Utc, TimeSpan.FromMilliseconds(10));
        Assert.Equal(0, (samples[0].AccelerationMps2 / G - new Vec3(xG, yG, zG)).Length, tolerance: 1e-6);
        Assert.DoesNotContain(file.Notes, note => note.Contains("left out"));
    }

    [Fact]
    public void An_ActiGraph_sums_as_GGIR_states_and_its_sleep_leaves_no_hole()
    {
        using var file = Open("actigraph_testfile_anonymous.gt3x");
        var samples = file.Read().ToList();

        Assert.Equal(2732.35, samples.Where(s => !s.IsAsleep).Sum(s => s.AccelerationMps2.Dot(new(1, 1, 1))) / G, 3);
        Assert.Equal((29 * 60 + 28) * 30, samples.Count);
        Assert.Equal(Enumerable.Range(10 * 30, 261 * 30), Enumerable.Range(0, 272 * 30).Where(i => samples[i].IsAsleep));
        Assert.Contains("idle sleep", Assert.Single(file.Notes));
    }

    [Fact]
    public void Sleep_is_found_without_the_devices_events_where_they_put_it()
    {
        using var file = Open("actigraph_testfile_anonymous.gt3x");
        var samples = file.Read().ToList();

        var filled = new IdleSleep(30).Fill(samples.Where(sample => !sample.IsAsleep)).ToList();

        Assert.Equal(samples.Select(sample => sample.AccelerationMps2), filled.Select(sample => sample.AccelerationMps2));
    }

    [Theory]
    [InlineData("ax3_testfile.cwa", 176.0, 25.5859)]
    [InlineData("ax6_testfile.cwa", 114.29, 27.34375)]
    [InlineData("GENEActiv_testfile.bin", 58.68, 21.5)]
    public void A_logger_gives_its_length_and_temperature(string name, double durationS, double temperatureC)
    {
        using var file = Open(name);
        var samples = file.Read().ToList();

        Assert.Equal(durationS, samples[^1].TimeS, tolerance: 0.03);
        Assert.True(samples[0].HasTemperature);
        Assert.Equal(temperatureC, samples[0].TemperatureC, tolerance: 1e-4);
    }

    [Fact]
    public void An_AX6_gives_its_gyroscope()
    {
        using var file = Open("ax6_testfile.cwa");

        Assert.True(file.Has(Quantities.AngularRate));
        Assert.Equal(0, (file.Read().First().AngularRateRadps / Deg - new Vec3(0.2747, -0.5035, 15.77)).Length, tolerance: 1e-4);
    }

    private static RecordingFile Open(string name) => new(SharedData.PathOf("data/loggers/" + name));
}
