using Gateway.Motion;

namespace Gateway.Recordings.Tests;

/// <summary>
/// Real exports. The expected values are read off each file's own text: its stated rate, and its first and last rows.
/// </summary>
public class VendorExportTests
{
    private const double G = 9.80665, Deg = Math.PI / 180;
    private const string MetaBase = "metabase/A-bench-heavy2-rpe8_MetaWear_2019-01-11T16.10.08.270_C42732BE255C_";

    [Theory]
    [InlineData("movella_dot/chest.csv", "Movella DOT", 60, 46.784, 8.775049, 2.794211 * Deg)]
    [InlineData("xsens_mt_manager/MT_012000E0_000-000_00B47786.txt", "Xsens MT Manager", 100, 13.05, 9.459433, 0.059129)]
    [InlineData("shimmer/triaxcal_calibrated.csv", "Shimmer", 73.14, 14.670, -1.863784, -565.305108 * Deg)]
    [InlineData("actigraph/actigraph_timestamped.csv", "ActiGraph", 40, 124.7, -0.009 * G, null)]
    [InlineData("axivity/ax6_testfile_formatted_timestamps.csv", "Axivity", 99.05, 2.11, 0.007324 * G, 0.274658 * Deg)]
    [InlineData("geneactiv/right_wrist.csv", "GENEActiv", 100, 50.34, -0.421 * G, null)]
    [InlineData("ximu3/Inertial.csv", "x-IMU3", 49.91, 18.593, -0.462357 * G, -0.280470 * Deg)]
    [InlineData("sensor_logger/WristMotion.csv", "Sensor Logger", 99.45, 22.301, (0.187712 + 0.048189) * G, 0.262128)]
    [InlineData("phyphox/Accelerometer.csv", "phyphox", 100.67, 50.418, -0.480650, null)]
    [InlineData(MetaBase + "Accelerometer_12.500Hz_1.4.4.csv", "MetaBase", 12.5, 16.4, 0.010 * G, null)]
    public void An_export_gives_its_rate_duration_and_units(
        string path, string format, double rateHz, double durationS, double firstAxMps2, double? firstGxRadps)
    {
        using var set = Open(path);
        var samples = set.Read(set.Sites[0]).ToList();

        Assert.Equal(format, set.Sites[0].Files[0].Format.Name);
        Assert.Equal(rateHz, set.Sites[0].RateHz, tolerance: 0.05);
        Assert.Equal(durationS, samples[^1].TimeS, tolerance: 0.001);
        Assert.Equal(firstAxMps2, samples[0].AccelerationMps2.X, tolerance: 1e-4);
        Assert.Equal(firstGxRadps is not null, samples[0].HasGyroscope);
        Assert.Equal(firstGxRadps ?? 0, samples[0].AngularRateRadps.X, tolerance: 1e-5);
        Assert.Empty(set.Notes);
    }

    [Fact]
    public void WitMotion_rows_that_arrived_in_bursts_are_spaced_at_the_sensors_10_Hz()
    {
        using var set = Open("witmotion/data__1.csv");
        var samples = set.Read(set.Sites[0]).ToList();

        Assert.Equal(105, samples.Count);
        Assert.All(
            samples.Zip(samples.Skip(1)), pair => Assert.Equal(0.1, pair.Second.TimeS - pair.First.TimeS, tolerance: 0.002));
        Assert.Equal(0.754 * G, samples[0].AccelerationMps2.X, 9);
        Assert.Equal(-2.075 * Deg, samples[0].AngularRateRadps.X, 9);
        Assert.Equal(23.76f, samples[0].TemperatureC);
    }

    [Theory]
    [InlineData("movella_dot/LFemur_20210820_202113_831.csv", "Rate Quantities")]
    [InlineData("witmotion/data_0_header_only.csv", "WitMotion header but no rows")]
    [InlineData("ximu3/Quaternion.csv", "Inertial.csv")]
    [InlineData("sensor_logger/Accelerometer.csv", "TotalAcceleration.csv")]
    [InlineData("sensor_logger/Gyroscope.csv", "with the accelerometer's file")]
    [InlineData("phyphox/Gyroscope.csv", "with the accelerometer's file")]
    public void An_export_without_gravity_or_rows_is_refused_with_what_to_give_instead(string path, string advice)
    {
        SharedData.PathOf("data/exports");

        Assert.Contains(advice, Assert.Throws<BadInputException>(() => Open(path)).Message);
    }

    [Fact]
    public void One_file_for_each_quantity_is_joined_at_the_faster_rate()
    {
        using var set = Open(MetaBase + "Gyroscope_25.000Hz_1.4.4.csv", MetaBase + "Accelerometer_12.500Hz_1.4.4.csv");
        var halfway = set.Read(set.Sites[0]).Single(sample => Math.Abs(sample.TimeS - 0.12) < 1e-6);

        Assert.Equal(25, set.Sites[0].RateHz, 3);
        Assert.Equal(new DateTime(2019, 1, 11, 15, 10, 8, 351), set.Clock.Date()?.Utc);
        Assert.Equal((0.964 + 0.961) / 2 * G, halfway.AccelerationMps2.Y, 5);
        Assert.True(halfway.HasGyroscope);
    }

    [Fact]
    public void Acceleration_goes_on_alone_after_the_gyroscopes_file_ends()
    {
        using var set = Open("phyphox/Accelerometer.csv", "phyphox/Gyroscope.csv");
        var samples = set.Read(set.Sites[0]).ToList();

        Assert.Equal(5077, samples.Count);
        Assert.Equal(47.666, samples.Last(sample => sample.HasGyroscope).TimeS, tolerance: 0.11);
    }

    [Fact]
    public void Synchronised_sensors_keep_their_relative_timing()
    {
        using var set = new RecordingSet(
            [(Site.Sternum, PathOf("movella_dot/chest.csv")), (Site.UpperArmRight, PathOf("movella_dot/upperarm.csv"))]);

        Assert.Equal([0, (1684680312 - 1680494506) / 1e6], set.Sites.Select(site => Math.Round(set.Read(site).First().TimeS, 6)));
    }

    [Fact]
    public void A_stated_zone_gives_the_date_in_UTC()
    {
        using var geneActiv = Open("geneactiv/right_wrist.csv");
        using var actiGraph = Open("actigraph/actigraph_timestamped.csv");

        Assert.Equal(new DateTime(2011, 10, 9, 9, 25, 2, 500), geneActiv.Clock.Date()?.Utc);
        Assert.Equal(
            new DateTime(2018, 6, 14, 16, 8, 39, 725),
            actiGraph.Clock.Date(TimeZoneInfo.FindSystemTimeZoneById("America/New_York"))?.Utc);
    }

    private static string PathOf(string path) => SharedData.PathOf("data/exports/" + path);

    private static RecordingSet Open(params string[] paths) => new(paths.Select(path => (Site.WristRight, PathOf(path))));
}
