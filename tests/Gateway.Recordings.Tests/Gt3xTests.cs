using Gateway.Motion;
using Gateway.Testing.Loggers;

namespace Gateway.Recordings.Tests;

public class Gt3xTests
{
    private const int RecordBytes = 9 + 6 * Gt3xFile.RateHz;

    private static readonly DateTime Start = new(2026, 1, 5, 9, 0, 0);

    /// <summary>The maker's example: y 6, x 8, z −323, then 7, 9, −321.</summary>
    private static readonly byte[] TwoSamples = [0x00, 0x60, 0x08, 0xEB, 0xD0, 0x07, 0x00, 0x9E, 0xBF];

    private static byte[] OneSecond => [.. Enumerable.Repeat(TwoSamples, 15).SelectMany(pair => pair)];

    [Fact]
    public void Samples_are_dated_by_the_stated_offset()
    {
        var file = Opened.From(new Gt3xFile(Start).Samples(0, 10, Opened.Swing).Bytes());

        Assert.Equal((300, "TAS1E00000042", ""), (file.Samples.Count, file.Serial, file.Notes));
        Assert.InRange(file.WorstErrorG(Start), 0, 0.004);
        Assert.Equal((Start.AddHours(-1), false), file.Clock.Date());
    }

    [Theory]
    [InlineData("TAS1", "1.6.0", 0x00, 0.035, 0.027, -1.254)]
    [InlineData("TAS1", "1.6.0", 0x1B, 0.027, 0.035, -1.254)]
    [InlineData("MOS2", "1.6.0", 0x00, 0.027, -0.035, -1.254)]
    public void Twelve_bit_samples_get_their_axes(string serial, string firmware, byte type, double xG, double yG, double zG)
    {
        var logger = new Gt3xFile(Start) { Info = { ["Serial Number"] = serial, ["Firmware"] = firmware } };

        Assert.Equal(
            new Vec3(xG, yG, zG) * Opened.G, Opened.From(logger.Record(type, 0, OneSecond).Bytes()).Samples[1].AccelerationMps2);
    }

    [Fact]
    public void The_scale_among_the_parameters_comes_before_that_of_the_header()
    {
        var logger = new Gt3xFile(Start).Record(0x15, 0, 0, 0, 55, 0, 0x00, 0x00, 0x40, 0x0A).Record(0, 0, OneSecond);

        Assert.Equal(-0.631 * Opened.G, Opened.From(logger.Bytes()).Samples[0].AccelerationMps2.Z);
    }

    [Fact]
    public void The_older_form_is_one_run_from_the_start_date()
    {
        var logger = new Gt3xFile(Start) { Info = { ["Serial Number"] = "NEO1", ["Acceleration Scale"] = "" } };
        logger.Log.AddRange([.. OneSecond, .. OneSecond, .. OneSecond, .. TwoSamples[..5]]);

        var file = Opened.From(logger.Bytes("activity.bin"));

        Assert.Equal((91, 3, Start.AddHours(-1)), (file.Samples.Count, file.Samples[^1].TimeS, file.Clock.Date()?.Utc));
        Assert.Equal(new Vec3(0.023, 0.018, -0.947) * Opened.G, file.Samples[^1].AccelerationMps2);
    }

    [Fact]
    public void Sleep_holds_the_last_sample_and_a_hole_without_it_is_a_gap()
    {
        var logger = new Gt3xFile(Start).Samples(0, 5, Opened.Swing).Sleep(6, 20).Samples(20, 25, Opened.Swing)
            .Samples(40, 45, Opened.Swing).Record(3, 45, 8).Record(2, 60, 0, 16);

        var file = Opened.From(logger.Bytes());

        Assert.Equal([.. Enumerable.Range(0, 25), .. Enumerable.Range(40, 20)], Seconds(file, _ => true));
        Assert.Equal([.. Enumerable.Range(5, 15), .. Enumerable.Range(45, 15)], Seconds(file, sample => sample.IsAsleep));
        Assert.Equal(file.Samples[149].AccelerationMps2, file.Samples[599].AccelerationMps2);
        Assert.Contains("idle sleep mode for 30 s", file.Notes);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(0, true)]
    [InlineData(1, false)]
    [InlineData(0, false)]
    public void Repeats_or_zeros_with_no_event_are_sleep_only_after_stillness(double heldG, bool wasStill)
    {
        Func<double, Vec3> before = wasStill ? timeS => new(0.02 * Math.Sin(9 * timeS), 0.02, 1) : Opened.Swing;
        var logger = new Gt3xFile(Start).Samples(0, 10, before).Samples(10, 40, _ => Vec3.UnitZ * heldG);

        var file = Opened.From(logger.Bytes());

        Assert.Equal((wasStill, wasStill), (file.Samples[^1].IsAsleep, file.Notes.Contains("idle sleep mode for 30 s")));
        Assert.Equal(wasStill ? 1 : heldG, file.Samples[^1].AccelerationMps2.Z / Opened.G, 3);
    }

    [Fact]
    public void Damage_that_hides_a_waking_is_not_taken_for_sleep()
    {
        var logger = new Gt3xFile(Start).Samples(0, 5, Opened.Swing).Record(3, 5, 8).Record(2, 10, 0, 16);
        logger.Log.AddRange(Enumerable.Repeat((byte)0x55, 900));

        var file = Opened.From(logger.Samples(30, 35, Opened.Swing).Bytes());

        Assert.Equal(Enumerable.Range(5, 5), Seconds(file, sample => sample.IsAsleep));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(7)]
    [InlineData(100)]
    public void A_damaged_record_costs_only_itself(int at)
    {
        var logger = new Gt3xFile(Start).Samples(0, 10, Opened.Swing);
        logger.Log[4 * RecordBytes + at] ^= 2;

        var file = Opened.From(logger.Bytes());

        Assert.Equal([0, 1, 2, 3, 5, 6, 7, 8, 9], Seconds(file, _ => true));
        Assert.Contains("1 damaged block was left out, the first near 2026-01-05 09:00:04", file.Notes);
    }

    [Fact]
    public void Of_a_repeated_second_the_later_counts_and_other_records_are_passed_over()
    {
        var logger = new Gt3xFile(Start).Samples(0, 3, Opened.Swing).Samples(3, 4, _ => Vec3.UnitX).Record(0x77, 3, 1, 2, 3);
        logger.Log.AddRange(new byte[40]);

        var file = Opened.From(logger.Samples(3, 6, Opened.Swing).Record(0x1A, 6, 0x5A).Bytes());

        Assert.Equal(180, file.Samples.Count);
        Assert.InRange(file.WorstErrorG(Start), 0, 0.004);
    }

    [Fact]
    public void A_file_whose_counts_cannot_be_trusted_is_refused()
    {
        var logger = new Gt3xFile(Start).Samples(0, 3, Opened.Swing);
        var uncalibrated = logger.Bytes(others: ("calibration.json", "{ \"isCalibrated\": false }"u8.ToArray()));
        logger.Info.Remove("Acceleration Scale");

        Assert.Contains("ActiGraph .gt3x that is not calibrated", Opened.Refusal(uncalibrated));
        Assert.Contains("how many counts make 1 g", Opened.Refusal(logger.Bytes()));
        Assert.Contains("damaged or cut short", Opened.Refusal(uncalibrated[..^30]));
    }

    [Fact]
    public void An_entry_that_fails_the_archives_checksum_is_not_believed()
    {
        var bytes = new Gt3xFile(Start).Samples(0, 3, Opened.Swing).Bytes();

        // In the list of entries, the checksum stands 30 bytes before the name.
        bytes[bytes.AsSpan().LastIndexOf("log.bin"u8) - 30] ^= 1;
        Assert.Contains("the archive is damaged", Opened.From(bytes).Notes);
        bytes[bytes.AsSpan().LastIndexOf("info.txt"u8) - 30] ^= 1;
        Assert.Contains("damaged or cut short", Opened.Refusal(bytes));
    }

    [Fact]
    public void A_zip_that_unpacks_to_far_too_much_is_refused_before_it_is_unpacked()
    {
        Assert.Contains(
            "would unpack to 20 MB", Opened.Refusal(Gt3xFile.Zip(("info.txt", []), ("log.bin", new byte[20_000_000]))));
        Assert.Contains(
            "too many files", Opened.Refusal(
                Gt3xFile.Zip([.. Enumerable.Range(0, 1100).Select(i => ($"{i,1000}", new byte[1]))])));
    }

    private static IEnumerable<int> Seconds(Opened file, Func<ImuSample, bool> which) =>
        file.Samples.Where(which).Select(sample => (int)(sample.TimeS + 1e-6)).Distinct();
}
